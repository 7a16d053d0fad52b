/** The Kaiser window at `position`, from -1 to 1, short of a constant factor. */
export function kaiser(beta: number, position: number): number {
  if (Math.abs(position) >= 1) return 0;
  // The power series of the modified Bessel function I0.
  const quarterSquare = (beta * beta * (1 - position * position)) / 4;
  let sum = 1;
  for (let order = 1, term = 1; term > sum * 1e-13; order++) {
    term *= quarterSquare / (order * order);
    sum += term;
  }
  return sum;
}
