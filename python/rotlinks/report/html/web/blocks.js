// Rectangles in a hall. A layout is each facility's rectangle, which moves and turns.
import { measureText, numberText, roundLength, tidy } from "./wording.js";

/** Of an area or a side. */
const TOLERANCE = 1e-6;
/** Of a side that was measured. */
const MEASURING = 0.02;
/** By each unit of length, the square metres in its square. Other areas keep their unit. */
const SQUARE_METRES = new Map([
  ["mm", 1e-6],
  ["cm", 1e-4],
  ["dm", 1e-2],
]);

/** The wider of the two gaps; negative if they overlap. @param {Rectangle} a @param {Rectangle} b */
function gapBetween(a, b) {
  return Math.max(b[0] - a[0] - a[2], a[0] - b[0] - b[2], b[1] - a[1] - a[3], a[1] - b[1] - b[3]);
}

/** @param {Rectangle} a @param {Rectangle} b */
function difference(a, b) {
  return a === b ? 0 : Math.max(...a.map((x, k) => Math.abs(x - b[k])));
}

/** Without the measuring error at each edge. @param {Rectangle} rectangle @returns {Rectangle} */
function trimmed([x, y, width, depth]) {
  const left = 1 - 2 * MEASURING;
  return [x + MEASURING * width, y + MEASURING * depth, left * width, left * depth];
}

/** @param {Shape} shape @param {Rectangle} rectangle */
function hasSize(shape, [, , width, depth]) {
  /** @param {number} found @param {number} due */
  const isAbout = (found, due) => Math.abs(found - due) <= TOLERANCE * due;
  if ("fixed" in shape) return true;
  if ("area" in shape) {
    const isWide = Math.min(width, depth) >= shape.leastSide * (1 - TOLERANCE);
    return isWide && isAbout(width * depth, shape.area);
  }
  const [a, b] = shape.sides;
  const isTurned = shape.turns && isAbout(depth, a) && isAbout(width, b);
  return isTurned || (isAbout(width, a) && isAbout(depth, b));
}

/**
 * @param {BlockTerms} problem @param {string[]} names @param {string} unit
 * @returns {Kind<Rectangle[]>}
 */
export function blockKind(problem, names, unit) {
  const { hall, blocked, isEuclidean, clearance, slack, shapes } = problem;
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
    if ("fixed" in shape && difference(own, shape.fixed) > slack) {
      add(`is fixed as ${inWords(shape.fixed)}`);
    }
    if ("text" in shape && !hasSize(shape, own)) add(`must be ${shape.text}`);
    if (Math.max(-own[0], -own[1], own[0] + own[2] - hall[0], own[1] + own[3] - hall[1]) > slack) {
      add("is not inside the hall");
    }
    const isDoor = "fixed" in shape && own[2] * own[3] === 0;
    for (const area of isDoor ? [] : blocked) {
      if (gapBetween(own, area) < -slack) add(`stands on the blocked area ${inWords(area)}`);
    }
  }

  /** @param {number} facility @param {Rectangle} own */
  function isAtHome(facility, own) {
    const home = problem.homes[facility];
    return Boolean(home) && difference(own, home.place) <= slack;
  }

  /** @param {Rectangle} own @param {number} facility @param {Rectangle[]} layout */
  function faultsOf(own, facility, layout) {
    const shape = shapes[facility];
    /** @type {Fault[]} */
    const faults = [];
    /** @param {string} text @param {number[]} others */
    const add = (text, ...others) =>
      faults.push({ text: `'${names[facility]}' ${text}.`, facilities: [facility, ...others] });
    const stays = isAtHome(facility, own);
    if (stays) {
      for (const text of problem.homes[facility].faults) add(text);
    } else {
      addOwnFaults(own, shape, add);
    }
    const isDoor = "fixed" in shape && own[2] * own[3] === 0;
    for (let other = 0; other < facility; other++) {
      const gap = gapBetween(own, layout[other]);
      if (gap + slack >= clearance) continue;
      const bothStay = stays && isAtHome(other, layout[other]);
      if (bothStay && gapBetween(trimmed(own), trimmed(layout[other])) >= -slack) continue;
      // No search can part two that are fixed, so only a true overlap counts.
      const areFixed = "fixed" in shape && "fixed" in shapes[other];
      if (gap + slack < 0 && !(areFixed && (isDoor || !(layout[other][2] * layout[other][3])))) {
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
   * It stays at least partly in the hall, so that it can be reached.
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
   * Where it would touch a wall, an obstacle or a neighbour's clearance, or line up with one.
   * @param {Rectangle[]} layout @param {number} facility @param {number} axis
   * @param {Rectangle} wanted @param {number} reach
   */
  function stops(layout, facility, axis, wanted, reach) {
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
    isFree: true,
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
        siteCost: 0,
        faults: layout.flatMap(faultsOf),
        order: [...layout.keys()],
        place: (facility) => layout[facility],
        listed(facility) {
          const own = layout[facility];
          return [...own.map(rounded), own[2] * own[3] * (SQUARE_METRES.get(unit) ?? 1)];
        },
        told: (facility) => inWords(layout[facility]),
        pin: (facility) => layout[facility],
      };
    },
    moved: (one, other) => one.map((own, facility) => difference(own, other[facility]) > slack),
    dragged(layout, facility, to, reach, homes) {
      const [, , width, depth] = layout[facility];
      /** @type {Rectangle} */
      const wanted = [to[0] - width / 2, to[1] - depth / 2, width, depth];
      const home = homes.map((x) => x[facility]).find((x) => difference(x, wanted) < reach);
      const corner = [0, 1].map((axis) => {
        /** @param {number} stop */
        const way = (stop) => Math.abs(stop - wanted[axis]);
        const near = stops(layout, facility, axis, wanted, reach).filter((x) => way(x) < reach);
        return near.sort((a, b) => way(a) - way(b))[0] ?? onGrid(wanted[axis]);
      });
      return placed(layout, facility, home ?? [...corner, width, depth]);
    },
    stepped(layout, facility, way, isFar) {
      const own = layout[facility];
      const step = grid * (isFar ? 10 : 1);
      const corner = [0, 1].map((axis) => {
        /** @param {number} stop */
        const ahead = (stop) => (stop - own[axis]) * way[axis];
        const met = stops(layout, facility, axis, own, step);
        const first = met.filter((x) => ahead(x) > slack && ahead(x) < step);
        const next = way[axis] ? tidy(own[axis] + step * way[axis]) : own[axis];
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
