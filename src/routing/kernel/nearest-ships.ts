import { Floats, Ints, ints } from "./arrays";

const LIST_LENGTH = 32;

/** The other ships that lie nearest to one, nearest first, from its distance to each. */
export function nearestShips(ship: i32, distances: Floats): Ints {
  const length = min(LIST_LENGTH, distances.length - 1);
  const nearest = ints(length);
  let count = 0;
  for (let other = 0; other < distances.length; other++) {
    if (other === ship) continue;
    const distance = distances[other];
    if (count === length && !(distance < distances[nearest[length - 1]])) continue;
    let index = count < length ? count++ : length - 1;
    for (; index > 0 && distances[nearest[index - 1]] > distance; index--) nearest[index] = nearest[index - 1];
    nearest[index] = other;
  }
  return nearest;
}
