// Rectangles in a hall. A layout is each facility's rectangle, which moves and turns.
import { measureText, numberText, roundLength, tidy } from "./wording.js";

/** The relative error that is allowed in an area or a side. */
const SIZE_TOLERANCE = 1e-6;
/** The relative error that is allowed at each edge of the current layout, which was measured. */
const SIDE_ERROR = 0.02;
/** Areas in these units are listed in square metres, by these factors. */
const SQUARE_METRES = new Map([
  ["mm", 1e-6],
  ["cm", 1e-4],
  ["dm", 1e-2],
]);

/**
 * The wider of the gaps along x and along y. It is negative if the rectangles overlap.
 * @param {Rectangle} a @param {Rectangle} b
 */
function gapBetween(a, b) {
  return Math.max(b[0] - a[0] - a[2], a[0] - b[0] - b[2], b[1] - a[1] - a[3], a[1] - b[1] - b[3]);
}

/** @param {Rectangle} a @param {Rectangle} b */
function difference(a, b) {
  return a === b ? 0 : Math.max(...a.map((x, k) => Math.abs(x - b[k])));
}

/**
 * Shrinks a rectangle by the measuring error at each edge.
 * @param {Rectangle} rectangle @returns {Rectangle}
 */
function trimmed([x, y, width, depth]) {
  const left = 1 - 2 * SIDE_ERROR;
  return [x + SIDE_ERROR * width, y + SIDE_ERROR * depth, left * width, left * depth];
}

/** @param {Shape} shape @param {Rectangle} rectangle */
function hasSize(shape, [, , width, depth]) {
  /** @param {number} found @param {number} expected */
  const isAbout = (found, expected) => Math.abs(found - expected) <= SIZE_TOLERANCE * expected;
  if ("fixed" in shape) return true;
  if ("area" in shape) {
    const isWide = Math.min(width, depth) >= shape.leastSide * (1 - SIZE_TOLERANCE);
    return isWide && isAbout(width * depth, shape.area);
  }
  const [a, b] = shape.sides;
  const isTurned = shape.turns && isAbout(depth, a) && isAbout(width, b);
  return isTurned || (isAbout(width, a) && isAbout(depth, b));
}

/**
 * @param {BlockProblem} problem @param {string[]} names @param {string} unit
 * @returns {Kind<Rectangle[]>}
 */
export function blockKind(problem, names, unit) {
  const { hall, blocked, isEuclidean, clearance, tolerance, shapes } = problem;
  const grid = roundLength(Math.max(...hall) / 100);
  const precision = 10 ** (Math.floor(Math.log10(Math.max(...hall))) - 4);
  /** @param {number} length */
  const rounded = (length) => tidy(Math.round(length / precision) * precision);

  /** @param {Rectangle} rectangle */
  function inWords(rectangle) {
    const [x, y, width, depth] = rectangle.map((length) => numberText(rounded(length)));
    return `${rectangle[2] || rectangle[3] ? `${width} × ${depth} at ` : ""}(${x}; ${y})`;
  }

  /** @param {Rectangle} own @param {Shape} shape @param {(text: string) => void} add */
  function addOwnFaults(own, shape, add) {
    if ("fixed" in shape && difference(own, shape.fixed) > tolerance) {
      add(`is fixed as ${inWords(shape.fixed)}`);
    }
    if ("text" in shape && !hasSize(shape, own)) add(`must be ${shape.text}`);
    if (
      Math.max(-own[0], -own[1], own[0] + own[2] - hall[0], own[1] + own[3] - hall[1]) > tolerance
    ) {
      add("is not inside the hall");
    }
    const isDoor = "fixed" in shape && own[2] * own[3] === 0;
    for (const area of isDoor ? [] : blocked) {
      if (gapBetween(own, area) < -tolerance) add(`stands on the blocked area ${inWords(area)}`);
    }
  }

  /** @param {number} facility @param {Rectangle} own */
  function isUnmoved(facility, own) {
    const previous = problem.currentPlaces[facility];
    return Boolean(previous) && difference(own, previous.place) <= tolerance;
  }

  /** @param {Rectangle} own @param {number} facility @param {Rectangle[]} layout */
  function faultsOf(own, facility, layout) {
    const shape = shapes[facility];
    /** @type {Fault[]} */
    const faults = [];
    /** @param {string} text @param {number[]} others */
    const add = (text, ...others) =>
      faults.push({ text: `'${names[facility]}' ${text}.`, facilities: [facility, ...others] });
    const stays = isUnmoved(facility, own);
    if (stays) {
      for (const text of problem.currentPlaces[facility].faults) add(text);
    } else {
      addOwnFaults(own, shape, add);
    }
    const isDoor = "fixed" in shape && own[2] * own[3] === 0;
    for (let other = 0; other < facility; other++) {
      const gap = gapBetween(own, layout[other]);
      if (gap + tolerance >= clearance) continue;
      const bothStay = stays && isUnmoved(other, layout[other]);
      if (bothStay && gapBetween(trimmed(own), trimmed(layout[other])) >= -tolerance) continue;
      // No search can separate two fixed facilities, so between them only an overlap counts.
      const areFixed = "fixed" in shape && "fixed" in shapes[other];
      if (
        gap + tolerance < 0 &&
        !(areFixed && (isDoor || !(layout[other][2] * layout[other][3])))
      ) {
        const depth = Math.min(-gap, ...own.slice(2), ...layout[other].slice(2));
        const by = depth > 0 ? ` by ${measureText(rounded(depth), unit)}` : "";
        add(`overlaps '${names[other]}'${by}`, other);
      } else if (!areFixed) {
        const [apart, least] = [Math.max(gap, 0), clearance].map((x) =>
          measureText(rounded(x), unit),
        );
        add(`is ${apart} from '${names[other]}', less than the clearance of ${least}`, other);
      }
    }
    return faults;
  }

  /**
   * Moves a facility, but keeps most of it in the hall so that it can be grabbed again.
   * @param {Rectangle[]} layout @param {number} facility @param {number[]} rectangle
   * @returns {Rectangle[]}
   */
  function placed(layout, facility, [x, y, width, depth]) {
    /** @param {number} low @param {number} side @param {number} end */
    const within = (low, side, end) => Math.min(Math.max(low, -side / 4), end - 0.75 * side);
    /** @type {Rectangle} */
    const own = [within(x, width, hall[0]), within(y, depth, hall[1]), width, depth];
    return layout.map((other, at) => (at === facility ? own : other));
  }

  /**
   * The positions on an axis at which a facility touches a wall, an obstacle or a clearance.
   * @param {Rectangle[]} layout @param {number} facility @param {number} axis
   * @param {Rectangle} wanted @param {number} reach
   */
  function snapPositions(layout, facility, axis, wanted, reach) {
    const side = wanted[axis + 2];
    /** @param {Rectangle[]} others @param {number} gap */
    const beside = (others, gap) =>
      others
        .filter((x) => gapBetween(x, wanted) < gap + reach)
        .flatMap((x) => [x[axis] - gap - side, x[axis] + x[axis + 2] + gap]);
    const neighbours = layout.filter((_, other) => other !== facility);
    return [0, hall[axis] - side, ...beside(blocked, 0), ...beside(neighbours, clearance)];
  }

  /** @param {number} length */
  const onGrid = (length) => tidy(Math.round(length / grid) * grid);

  return {
    movesFreely: true,
    measured(layout) {
      /** @type {Box[]} */
      const boxes = layout.map(([x, y, w, d]) => ({
        centre: [x + w / 2, y + d / 2],
        sides: [w, d],
      }));
      return {
        boxes,
        distance(source, target) {
          const x = boxes[source].centre[0] - boxes[target].centre[0];
          const y = boxes[source].centre[1] - boxes[target].centre[1];
          return isEuclidean ? Math.hypot(x, y) : Math.abs(x) + Math.abs(y);
        },
        placementCost: 0,
        faults: layout.flatMap(faultsOf),
        order: [...layout.keys()],
        place: (facility) => layout[facility],
        tableCells(facility) {
          const own = layout[facility];
          return [...own.map(rounded), own[2] * own[3] * (SQUARE_METRES.get(unit) ?? 1)];
        },
        placeText: (facility) => inWords(layout[facility]),
        pin: (facility) => layout[facility],
      };
    },
    moved: (one, other) => one.map((own, facility) => difference(own, other[facility]) > tolerance),
    dragged(layout, facility, to, reach, earlier) {
      const [, , width, depth] = layout[facility];
      /** @type {Rectangle} */
      const wanted = [to[0] - width / 2, to[1] - depth / 2, width, depth];
      const previous = earlier.map((x) => x[facility]).find((x) => difference(x, wanted) < reach);
      const corner = [0, 1].map((axis) => {
        /** @param {number} stop */
        const offset = (stop) => Math.abs(stop - wanted[axis]);
        const near = snapPositions(layout, facility, axis, wanted, reach).filter(
          (x) => offset(x) < reach,
        );
        return near.sort((a, b) => offset(a) - offset(b))[0] ?? onGrid(wanted[axis]);
      });
      return placed(layout, facility, previous ?? [...corner, width, depth]);
    },
    stepped(layout, facility, direction, isFar) {
      const own = layout[facility];
      const step = grid * (isFar ? 10 : 1);
      const corner = [0, 1].map((axis) => {
        /** @param {number} stop */
        const ahead = (stop) => (stop - own[axis]) * direction[axis];
        const stops = snapPositions(layout, facility, axis, own, step);
        const first = stops.filter((x) => ahead(x) > tolerance && ahead(x) < step);
        const next = direction[axis] ? tidy(own[axis] + step * direction[axis]) : own[axis];
        return first.sort((a, b) => ahead(a) - ahead(b))[0] ?? next;
      });
      return placed(layout, facility, [...corner, own[2], own[3]]);
    },
    turned(layout, facility) {
      const [x, y, width, depth] = layout[facility];
      const shift = (width - depth) / 2;
      return placed(layout, facility, [x + shift, y - shift, depth, width]);
    },
  };
}
