// Writes numbers and cell addresses as basics/units.py and basics/names.py do.

const SIX_DIGITS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 6 });
const ONE_DECIMAL = new Intl.NumberFormat("en-US", { maximumFractionDigits: 1 });

/** @param {number} number */
export function numberText(number) {
  const size = Math.abs(number);
  // Intl is slow, and a drag rewrites hundreds of small numbers.
  if (size < 1000 && Number.isInteger(number)) return `${number}`;
  if (size >= 1e19 || (size > 0 && size < 1e-6)) return `${Number(number.toPrecision(6))}`;
  return (size >= 1e5 ? ONE_DECIMAL : SIX_DIGITS).format(number + 0);
}

/** @param {number} number @param {string} unit */
export function measureText(number, unit) {
  return unit ? `${numberText(number)} ${unit}` : numberText(number);
}

/** @param {number} share */
export function shareText(share) {
  return `${(100 * share).toFixed(1).replace("-0.0", "0.0")}%`;
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${numberText(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Removes floating-point noise, so that 0.1 + 0.2 gives 0.3. @param {number} number */
export function tidy(number) {
  return Number(number.toPrecision(13));
}

/** Rounds down to 1, 2 or 5 times a power of ten. @param {number} most */
export function roundLength(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([5, 2, 1].find((x) => x * power <= most) ?? 0.5);
}

/** @param {Point} cell The cell's column and row. */
export function cellAddress([column, row]) {
  let letters = "";
  for (let left = column + 1; left > 0; left = Math.floor((left - 1) / 26)) {
    letters = String.fromCharCode(65 + ((left - 1) % 26)) + letters;
  }
  return letters + (row + 1);
}
