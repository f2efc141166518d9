<?xml version="1.0" encoding="UTF-8"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
 xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
 <Styles>
  <Style ss:ID="Default"><NumberFormat/></Style>
  <Style ss:ID="named"><NumberFormat ss:Format="Percent"/></Style>
  <Style ss:ID="heir" ss:Parent="named"/>
  <Style ss:ID="coded"><NumberFormat ss:Format="0.000%"/></Style>
  <Style ss:ID="quoted"><NumberFormat ss:Format="0.0&quot;%&quot;"/></Style>
 </Styles>
 <Worksheet ss:Name="Rates">
  <Table>
   <Column ss:Index="2" ss:StyleID="heir"/>
   <Row><Cell ss:MergeAcross="3"><Data ss:Type="String">Invented rates, for testing</Data></Cell></Row>
   <Row ss:Index="3">
    <Cell><Data ss:Type="String">Date</Data></Cell>
    <Cell><Data ss:Type="String">Mortgages</Data><Comment><ss:Data>A comment</ss:Data></Comment></Cell>
    <Cell><Data ss:Type="String">Balance</Data></Cell>
    <Cell><Data ss:Type="String">Cards</Data></Cell>
   </Row>
   <Row>
    <Cell><Data ss:Type="DateTime">2020-01-31T00:00:00.000</Data></Cell>
    <Cell ss:StyleID="coded"><Data ss:Type="Number">4.1250000000000002E-2</Data></Cell>
    <Cell><Data ss:Type="Number">1.234</Data></Cell>
    <Cell ss:Formula="=NA()"><Data ss:Type="Error">#N/A</Data></Cell>
   </Row>
   <Row>
    <Cell><Data ss:Type="DateTime">2020-02-29T00:00:00.000</Data></Cell>
    <Cell><Data ss:Type="Number">0.057</Data></Cell>
    <Cell ss:Formula="=2*R[-1]C"><Data ss:Type="Number">2.468</Data></Cell>
    <Cell ss:StyleID="quoted"><Data ss:Type="Number">19</Data></Cell>
   </Row>
  </Table>
 </Worksheet>
 <Worksheet ss:Name="Banks">
  <Table>
   <Row><Cell><Data ss:Type="String">Quarter</Data></Cell><Cell><Data ss:Type="String">Bank</Data></Cell><Cell><Data ss:Type="String">Rate</Data></Cell></Row>
   <Row><Cell ss:MergeDown="1"><Data ss:Type="String">2020Q1</Data></Cell><Cell><Data ss:Type="String">North</Data></Cell><Cell><Data ss:Type="Number">1</Data></Cell></Row>
   <Row><Cell ss:Index="2"><Data ss:Type="String">South</Data></Cell><Cell><Data ss:Type="Number">2</Data></Cell></Row>
   <Row><Cell ss:MergeDown="1"><Data ss:Type="String">2020Q2</Data></Cell><Cell><Data ss:Type="String">North</Data></Cell><Cell><Data ss:Type="Number">3</Data></Cell></Row>
   <Row><Cell ss:Index="2"><Data ss:Type="String">South</Data></Cell><Cell><Data ss:Type="Number">4</Data></Cell></Row>
  </Table>
 </Worksheet>
</Workbook>
