// Nothing is freed until `reset`, so a loop must not allocate. Indices are not checked, for speed.

export type Ints = StaticArray<i32>;
export type Floats = StaticArray<f64>;

export function ints(length: i32): Ints {
  return new StaticArray<i32>(length);
}

export function floats(length: i32): Floats {
  return new StaticArray<f64>(length);
}
