from playwright.sync_api import expect

PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    const options = {clipboardData, bubbles: true, cancelable: true};
    input.dispatchEvent(new ClipboardEvent("paste", options));
}"""


def test_an_input_moves_the_result_of_every_case(dashboard):
    dashboard.open("ftp")
    for tab, name, value, finding in (
        ("Maturity", "loan_years", 1, "should cost 3.20%"),
        ("Sticky products", "persistence", 0, "transfer price is 3.20%"),
        ("Rationing", "loan_to_deposit_cap", 200, "does not bind"),
        ("Buffer", "interbank_outflow", 100, "adds 90 bp"),
        ("Asset risk", "bond_return", 6, "Both approaches say reject"),
        ("Long term", "loan_years", 10, "10-year amortising loan"),
        ("Own credit", "contractual_return", 3, "Both approaches say reject"),
    ):
        dashboard.tab(tab)
        before = dashboard.finding(), dashboard.drawn()
        dashboard.type(name, value)
        expect(dashboard.page.locator(".card-title").first).to_contain_text(finding)
        assert finding not in before[0]
        assert dashboard.drawn() != before[1]
        expect(dashboard.page.locator(".card-formula math mn").first).to_be_visible()
        expect(dashboard.page.locator(".card-formula").first).not_to_contain_text("\\")
    dashboard.type("default_probability", 120)
    expect(dashboard.control("default_probability")).to_contain_text("at most 100")


def test_a_table_is_typed_pasted_and_loaded(dashboard, tmp_path):
    page, dialog = dashboard.page, dashboard.page.get_by_role("dialog")
    finding = page.locator(".card-title").first

    def press(label):
        dialog.get_by_role("button", name=label).click()

    def load(name, content):
        (tmp_path / name).write_bytes(content)
        dialog.locator("input[type=file]").set_input_files(tmp_path / name)
        expect(dialog).to_contain_text("2 rows read")

    dashboard.open("ftp?tab=matched&repayment=bullet")
    dashboard.control("curve").get_by_role("button", name="Edit").click()
    for typed, fault in (("1,250", "two ways"), ("high", "row 5")):
        dialog.get_by_label("Rate, %, row 5").fill(typed)
        press("Apply")
        expect(dialog.get_by_role("alert")).to_contain_text(fault)
    dialog.get_by_label("Rate, %, row 5").fill("4,1%")
    press("Apply")
    expect(finding).to_contain_text("4.10%")

    dashboard.control("curve").get_by_role("button", name="Edit").click()
    dialog.get_by_label("Years, row 3").evaluate(PASTE, "Rate\tYears\r\n2\t3M\r\n6\t5Y\r\n")
    press("Apply")
    expect(finding).to_contain_text("6.00%, 400 bp above")

    dashboard.control("curve").get_by_role("button", name="Edit").click()
    load("swaps.csv", b"Tenor,Yield\n1Y,3.5\n5Y,7.25\n")
    expect(dialog).to_contain_text("'Tenor' is taken as 'Years'")
    press("Apply")
    expect(finding).to_contain_text("7.25%, 375 bp above")

    dashboard.control("curve").get_by_role("button", name="Edit").click()
    load("no-headings.csv", b"1;3,5\n5;8,25\n")
    press("Apply")
    expect(finding).to_contain_text("8.25%, 475 bp above")

    dashboard.control("curve").get_by_role("button", name="Edit").click()
    press("Clear")
    press("Apply")
    expect(dialog.get_by_role("alert")).to_contain_text("the table is empty")
    with dashboard.repainting():
        press("Cancel")
    expect(dashboard.control("curve")).not_to_contain_text("empty")

    dashboard.tab("Products")
    dashboard.control("products").get_by_role("button", name="Edit").click()
    rows = "Side;Product;Years;Reported;Desk\nLoan;<b>Prêt</b>;5;7,55;x\nDeposit;=1+1;1;3,1;y\n"
    load("products.csv", rows.encode("cp1252"))
    expect(dialog).to_contain_text("no column here has that heading: 'Desk'")
    press("Apply")
    expect(page.locator(".card-title").first).to_contain_text("before any add-on, the bank")
    dashboard.press("Confirm these")
    expect(finding).to_contain_text("1 of 2 products; the worst is <b>Prêt</b>, 200 bp short")
    page.reload()
    expect(finding).to_contain_text("<b>Prêt</b>, 200 bp short")


def test_a_worked_formula_follows_its_inputs(dashboard):
    formula = dashboard.page.locator(".card-formula").first
    dashboard.open("ftp?tab=rationing")
    for rate in (40, 41, 42):
        dashboard.type("interbank_rate", rate)
        expect(formula.locator("math").last).to_contain_text(f"={rate}%")
