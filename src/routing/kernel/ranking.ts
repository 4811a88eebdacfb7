import { Floats, Ints } from "./arrays";

/** A quicksort from `first` to `last`, which leaves the places from `end` on in any order. */
export function sortLowest(items: Ints, first: i32, last: i32, end: i32, scores: Floats): void {
  for (let from = first; from < last && from < end; ) {
    const pivot = scores[items[(from + last) >> 1]];
    let low = from;
    let high = last;
    while (low <= high) {
      while (scores[items[low]] < pivot) low++;
      while (scores[items[high]] > pivot) high--;
      if (low > high) break;
      const item = items[low];
      items[low++] = items[high];
      items[high--] = item;
    }
    sortLowest(items, from, high, end, scores);
    from = low;
  }
}
