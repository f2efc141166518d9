/* The part of Plotly's figures that dashboard/charts/plotly writes and 01-chart-*.js draws. */

/** A number, a day as YYYY-MM-DD, or a category's name. Null is a gap. */
type Datum = number | string | null;
type Font = { size?: number; color?: string; weight?: number; family?: string };
type Stroke = { color?: string; width?: number; dash?: string; shape?: string };
type Margins = { l: number; r: number; t: number; b: number };
type Size = { width: number; height: number };
type Letter = "x" | "y";
type Attributes = Record<string, string | number | undefined>;

type Whiskers = { array: Datum[]; arrayminus: Datum[]; color: string; thickness: number };
type Trace = {
  type: "scatter" | "bar" | "box" | "heatmap";
  x: Datum[];
  y: Datum[];
  xaxis?: string;
  yaxis?: string;
  mode?: string;
  hoverinfo?: string;
  line?: Stroke;
  fill?: string;
  fillcolor?: string;
  marker?: { color?: string | string[]; size?: number; symbol?: string; line?: Stroke };
  text?: string[];
  textposition?: string;
  textfont?: Font;
  error_x?: Whiskers;
  error_y?: Whiskers;
  orientation?: "h" | "v";
  base?: Datum[];
  offset?: number;
  width?: number;
  offsetgroup?: string;
} & Partial<Record<"lowerfence" | "q1" | "median" | "q3" | "upperfence", Datum[]>>;
type HeatTrace = Trace & {
  z: (number | null)[][];
  colorscale: [number, string][];
  colorbar: { title: { text: string; font: Font }; tickfont: Font; thickness: number };
};

type AxisLayout = {
  type?: string;
  visible?: boolean;
  domain?: number[];
  range?: Datum[];
  rangemode?: string;
  autorange?: string;
  autorangeoptions?: { include: number[] };
  categoryarray?: string[];
  title?: { text: string; font: Font };
  showgrid?: boolean;
  gridcolor?: string;
  zeroline?: boolean;
  zerolinecolor?: string;
  showticklabels?: boolean;
  ticks?: string;
  tickcolor?: string;
  tickfont?: Font;
  tickvals?: Datum[];
  ticktext?: string[];
  tickformat?: string;
  tickformatstops?: { value: string }[];
  dtick?: number;
  nticks?: number;
  separatethousands?: boolean;
};
/** `xref` is an axis such as "x2", "x2 domain" or "paper". */
type Placed = { xref?: string; yref?: string };
type Shape = Placed & {
  type: "line" | "rect" | "path";
  layer?: string;
  path?: string;
  line: Stroke;
  fillcolor?: string;
} & Record<"x0" | "x1" | "y0" | "y1", Datum>;
type Annotation = Placed & {
  name?: string;
  text: string;
  font: Font;
  x: Datum;
  y: Datum;
  xanchor: string;
  yanchor?: string;
  xshift?: number;
  yshift?: number;
};
type Layout = {
  font: Font;
  margin: Margins;
  bargap: number;
  barmode?: string;
  hovermode: string;
  boxmode?: string;
  shapes?: Shape[];
  annotations?: Annotation[];
  [axis: `${Letter}axis${string}`]: AxisLayout;
};
type Figure = { data: Trace[]; layout: Layout };

type Tick = { at: number; text: string };
/** What values need on an axis. Bars are `standing` on zero, and only a `text` may pass it. */
type Room = {
  /** In pixels. */
  below?: number;
  above?: number;
  /** By a twentieth of the axis. */
  padded?: boolean;
  standing?: boolean;
  text?: boolean;
};
interface Axis {
  layout: AxisLayout;
  /** The values at `start` and `end`, which are in pixels. `fit` sets all four. */
  range: number[];
  start: number;
  end: number;
  /** Days count milliseconds from 1970, categories count from 0, and a gap is NaN. */
  number(datum: Datum | undefined): number;
  include(values: number[], room?: Room): void;
  fit(start: number, end: number): void;
  pixel(value: number): number;
  ticks(): Tick[];
}
type Panel = Record<Letter, Axis> & {
  number: string;
  traces: Trace[];
  shapes: Shape[];
  heading?: Annotation;
  annotations: Annotation[];
};

/** Where a text stands against its point: `level` is which of its edges is on it. */
type Alignment = { anchor?: string; level?: string; angle?: number };
/** Draws once the axes are fitted. */
type Mark = () => SVGElement;

interface Drawing {
  // 01-chart-axes.js
  axis(layout: AxisLayout, letter: Letter): Axis;
  // 01-chart-svg.js
  element(name: string, attributes: Attributes, ...children: (Node | string)[]): SVGElement;
  /** NaN in either list lifts the pen. */
  path(x: number[], y: number[], line?: Stroke, attributes?: Attributes): SVGElement;
  label(text: string, x: number, y: number, font?: Font, alignment?: Alignment): SVGElement;
  measure(text: string, font?: Font): Size;
  wrap(text: string, width: number, font?: Font): string;
  /** To one line, cut in the middle, since long names often differ only at their ends. */
  shorten(text: string, width: number, font?: Font): string;
  // 01-chart-marks.js
  marks(panel: Panel, layout: Layout): Mark[];
  // 01-chart-heat.js
  heatMap(trace: HeatTrace, panel: Panel): Mark;
  colourBar(trace: HeatTrace, panel: Panel): { width: number; mark: Mark };
  // 01-chart-markings.js
  shape(shape: Shape, panel: Panel): Mark;
  annotations(annotations: Annotation[], panel: Panel, size: Size): SVGElement[];
  // 01-chart-frame.js
  /** `needs` is how far its labels reach, in pixels from the top left. */
  frame(
    panel: Panel,
    size: Size,
  ): { needs: { left: number; bottom: number }; under: Mark; over: Mark };
  // 01-chart-layout.js
  /** Fits the axes, and gives what goes under and over each panel's marks. */
  layOut(panels: Panel[], least: Margins, size: Size): { under: Mark; over: Mark[] }[];
  // 01-chart-figure.js
  figure(figure: Figure, size: Size): Drawn;
  // 01-chart-pointer.js
  tips(box: HTMLElement, drawn: Drawn, config: Props): Promise<void>;
  pointAt(drawn: Drawn, event: MouseEvent): Point | null;
}
type Drawn = { svg: SVGElement; figure: Figure; size: Size; panels: Panel[] };
/** As callbacks/clicks.py reads it: a heat map's cell, or a place in a trace. */
type Point = { x: Datum; y: Datum } | { curveNumber: number; pointNumber: number };
type Plotly = { react(box: HTMLElement, figure: object): Promise<unknown> };
