/** A line chart as plain data, for the terminal, SVG and the lab to draw. */
export interface Chart {
  title: string;
  xLabel: string;
  yLabel: string;
  /** The y values are fractions, to be shown as percentages. */
  percent?: boolean;
  /** The x values double, more or less. */
  logX?: boolean;
  /** Each point is a run of its own, and gets a marker. */
  markers?: boolean;
  series: Series[];
}

export interface Series {
  name: string;
  /** `margin` is half the width of an interval around y. */
  points: { x: number; y: number; margin?: number }[];
}

/** Bars in groups: for each group, one bar for each series. */
export interface BarChart {
  title: string;
  xLabel: string;
  bars: { group: string; series: string; value: number }[];
}
