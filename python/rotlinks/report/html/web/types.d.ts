/** What `page_editor.py` tells the script, and what its modules pass to each other. */

type Point = [number, number];
/** x and y of the corner nearest the origin, width and depth. */
type Rectangle = [number, number, number, number];
/** In the sketch's units. */
type Box = { centre: Point; sides: Point };
type Flow = { source: number; target: number; amount: number };
type Fault = { text: string; facilities: number[] };

interface CellTerms {
  kind: "cells";
  locations: string[];
  slots: Point[];
  /** Either a map, or a table of distances. */
  map: FloorMap | null;
  distances: number[][] | null;
  siteCosts: number[][] | null;
  pins: [number, number][];
  /** For each restricted facility, a 1 for each location that it may have. */
  allowed: Record<number, string>;
}

interface FloorMap {
  rows: string[];
  steps: Point;
  distance: "walk" | "rectilinear" | "euclidean";
}

interface BlockTerms {
  kind: "blocks";
  hall: Point;
  blocked: Rectangle[];
  isEuclidean: boolean;
  clearance: number;
  /** What a place may be out by. */
  slack: number;
  shapes: Shape[];
  /** Each facility's place today, and what is wrong with it there, the others aside. */
  homes: { place: Rectangle; faults: string[] }[];
}

type Shape =
  | { fixed: Rectangle }
  | { area: number; leastSide: number; text: string }
  | { sides: Point; turns: boolean; text: string };

interface RowTerms {
  kind: "rows";
  lengths: number[];
  depths: number[];
  lanes: number[];
  clearance: number;
  rowGap: number;
  slack: number;
  /** Those that must not move at all. */
  stay: number[];
  first: number[];
  last: number[];
  /** Facility, row and position, counted from 0. */
  fixed: [number, number, number][];
}

/** Each row's facilities. If there are gaps, also where each facility starts. */
type RowLayout = number[][] | { rows: number[][]; starts: number[] };

/** Lengths on the screen are in pixels of the stage at its natural size. */
interface View {
  low: Point;
  extent: Point;
  scale: Point;
  side: number;
  arch: number;
  gap: number;
  boldest: number;
  widest: number;
  curves: number;
  plot: Rectangle;
}

interface Terms {
  problem: CellTerms | BlockTerms | RowTerms;
  names: string[];
  /** Sources, targets and amounts, the heaviest first. */
  flows: [number[], number[], number[]];
  hasLinks: boolean;
  tabs: { title: string; layout: unknown; remark: string }[];
  current: unknown;
  moveCosts: number[] | null;
  /** The facilities that the problem itself holds. */
  bound: number[];
  units: { length: string; flow: string; travel: string };
  /** The formats of a saved layout. */
  formats: { plain: string; withGaps: string };
  listedFlows: number;
  view: View;
}

/** One layout, measured. */
interface Arrangement {
  boxes: Box[];
  distance(source: number, target: number): number;
  /** Beyond flow × distance and the moves. */
  siteCost: number;
  faults: Fault[];
  /** In rows: whether the order alone does not tell it. */
  hasGaps?: boolean;
  /** The facilities as they are listed. */
  order: number[];
  /** As it is saved, as its table shows it, in words, and what a pin holds. */
  place(facility: number): (string | number)[];
  listed(facility: number): (string | number)[];
  told(facility: number): string;
  pin(facility: number): string | number[];
  /** Where flows are walked: each stretch as its two cells and its load. */
  traffic?(flows: Flow[]): [Point, Point, number][];
}

/** A kind of problem. No method changes the layout that it is given. */
interface Kind<Layout> {
  /** Whether a facility in hand stands where it is held, and not at the nearest place. */
  isFree: boolean;
  measured(layout: Layout): Arrangement;
  moved(one: Layout, other: Layout): boolean[];
  /** It may snap to what is within `reach`, or to where it stands in `homes`. */
  dragged(layout: Layout, facility: number, to: Point, reach: number, homes: Layout[]): Layout;
  stepped(layout: Layout, facility: number, way: Point, isFar: boolean): Layout;
  turned?(layout: Layout, facility: number): Layout;
}

/** All that is shown of a layout. */
interface Plan extends Arrangement {
  cost: number;
  /** Flow × distance of the flows that travel, and weight × distance of those kept apart. */
  travel: number;
  score: number;
  moveCost: number;
  moved: boolean[];
  /** For each flow. */
  ways: Float64Array;
}

/** What the reader has chosen to see. */
interface Focus {
  pointed: number | null;
  selected: number | null;
  /** The facility in hand, and where its centre is held. */
  held: { facility: number; at: Point } | null;
  /** How many of the heaviest flows. */
  shown: number;
  pins: number[];
  roles: string[];
}
