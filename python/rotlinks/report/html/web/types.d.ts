/** The data that `editor.py` embeds in the page, and the types that the modules share. */

type Point = [number, number];
/** The x and y of the corner nearest the origin, the width and the depth. */
type Rectangle = [number, number, number, number];
/** A facility as it is drawn, in drawing units unless a comment says pixels. */
type Box = { centre: Point; sides: Point };
type Flow = { source: number; target: number; amount: number };
/** A broken constraint, and the facilities to mark for it. */
type Fault = { text: string; facilities: number[] };
/** A straight piece of a route, with the total load that travels along it. */
type Segment = { from: Point; to: Point; load: number; isInAisle: boolean };

/** Each kind's `Scene.to_json` writes one of the next three problems. */
interface CellProblem {
  kind: "cells";
  locations: string[];
  /** The centre of each location. */
  slots: Point[];
  /** Exactly one of `map` and `distances` is given. */
  map: FloorMap | null;
  distances: number[][] | null;
  /** The cost of each facility at each location. */
  placementCosts: number[][] | null;
  /** Each fixed facility and its location. */
  pins: [number, number][];
  /** A restricted facility has a digit for each location, which is 1 if it is allowed there. */
  allowed: Record<number, string>;
}

interface FloorMap {
  rows: string[];
  cellSize: Point;
  distance: "walk" | "rectilinear" | "euclidean";
}

interface BlockProblem {
  kind: "blocks";
  hall: Point;
  blocked: Rectangle[];
  isEuclidean: boolean;
  clearance: number;
  /** Two positions that differ by less than this count as equal. */
  tolerance: number;
  shapes: Shape[];
  /** Each facility's current rectangle, with those of its faults that involve no other facility. */
  currentPlaces: { place: Rectangle; faults: string[] }[];
}

type Shape =
  | { fixed: Rectangle }
  | { area: number; leastSide: number; text: string }
  | { sides: Point; turns: boolean; text: string };

interface RowProblem {
  kind: "rows";
  lengths: number[];
  depths: number[];
  /** The y at which each row is drawn. */
  rowCentres: number[];
  clearance: number;
  rowGap: number;
  tolerance: number;
  /** The facilities that must not move, those that must begin a row, and those that must end one. */
  stay: number[];
  first: number[];
  last: number[];
  /** Each fixed facility with its row and its position, all counted from 0. */
  fixed: [number, number, number][];
  formatWithGaps: string;
}

/** Each row's facilities in order. A layout with gaps also says where each facility starts. */
type RowLayout = number[][] | { rows: number[][]; starts: number[] };

/** Part of `View` in `model/scene.py`, with pixels at the floor's natural size for its inches. */
interface View {
  low: Point;
  extent: Point;
  scale: Point;
  boxWidth: number;
  arch: number;
  gap: number;
  /** The widths of the heaviest curve and of the busiest segment. */
  curveWidth: number;
  trafficWidth: number;
  /** The number of curves that are shown at first. */
  curveCount: number;
  /** The plotting area of the chart. */
  plot: Rectangle;
}

interface PageData {
  problem: CellProblem | BlockProblem | RowProblem;
  names: string[];
  /** The sources, targets and amounts of the flows, the heaviest first. */
  flows: [number[], number[], number[]];
  isDirected: boolean;
  tabs: { title: string; layout: unknown; remark: string }[];
  current: unknown;
  moveCosts: number[] | null;
  /** The facilities that the problem's constraints hold in place. */
  fixed: number[];
  units: { length: string; flow: string; travel: string };
  layoutFormat: string;
  listedFlows: number;
  view: View;
}

/** What a kind of problem works out about one layout. */
interface MeasuredLayout {
  boxes: Box[];
  distance(source: number, target: number): number;
  /** The part of the cost that is neither flow × distance nor the cost of moves. */
  placementCost: number;
  faults: Fault[];
  /** The format in which to save this layout, if it is not the page's `layoutFormat`. */
  format?: string;
  /** The facilities in the order of the table of places. */
  order: number[];
  /** A facility's place as it is saved, as the table shows it, and in words. */
  place(facility: number): (string | number)[];
  tableCells(facility: number): (string | number)[];
  placeText(facility: number): string;
  /** The part of a facility's place that a pin keeps from changing. */
  pin(facility: number): string | number[];
  /** The segments along which these flows travel. It is missing if they go straight. */
  traffic?(flows: Flow[]): Segment[];
}

/** A kind of problem. No method changes the layout that it is given. */
interface Kind<Layout> {
  /** If true, a dragged facility is drawn where it would land. If not, it follows the pointer. */
  movesFreely: boolean;
  measured(layout: Layout): MeasuredLayout;
  /** For each facility, whether the two layouts put it in different places. */
  moved(one: Layout, other: Layout): boolean[];
  /** Within `reach`, the facility snaps to its neighbours or to its place in an earlier layout. */
  dragged(layout: Layout, facility: number, to: Point, reach: number, earlier: Layout[]): Layout;
  /** The layout after an arrow key is pressed; `isFar` is true with Shift. */
  stepped(layout: Layout, facility: number, direction: Point, isFar: boolean): Layout;
  turned?(layout: Layout, facility: number): Layout;
}

/** A measured layout with its costs. */
interface Evaluation extends MeasuredLayout {
  cost: number;
  /** Flow × distance of the flows that travel, and weight × distance of the pairs kept apart. */
  travel: number;
  score: number;
  moveCost: number;
  moved: boolean[];
  /** The distance that each flow covers. */
  distances: Float64Array;
}

/** What the user is pointing at, dragging and filtering. */
interface Focus {
  pointed: number | null;
  selected: number | null;
  /** The facility that is being dragged, and where its centre is. */
  held: { facility: number; at: Point } | null;
  /** How many of the heaviest flows are shown. */
  shown: number;
  pins: number[];
  roles: string[];
}
