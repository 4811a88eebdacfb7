// Arithmetic on four ships or legs at once, in single precision. Only the build with SIMD may call it.

export const LANES = 4;
export const VECTOR_BYTES = 16;
/** A key is a float whose last bits are a tag. */
const TAG_BITS = 12;
export const TAG_MASK = (1 << TAG_BITS) - 1;
export const WORST_KEY = 0x7f000000;

// biome-ignore lint/complexity/noStaticOnlyClass: only a member may have a decorator
export class Lanes {
  @inline
  static of(value: f64): v128 {
    return f32x4.splat(f32(value));
  }

  /** first + rate · time */
  @inline
  static along(first: v128, rate: v128, time: v128): v128 {
    return f32x4.add(first, f32x4.mul(rate, time));
  }

  @inline
  static dot(x: v128, y: v128, otherX: v128, otherY: v128): v128 {
    return f32x4.add(f32x4.mul(x, otherX), f32x4.mul(y, otherY));
  }

  /** `Track.chase`, from the velocity. */
  @inline
  static chase(vx: v128, vy: v128, one: v128): v128 {
    return f32x4.div(one, f32x4.sub(one, Lanes.dot(vx, vy, vx, vy)));
  }

  /** `Track.meetS`, for ships that are at (dx, dy) from the drone as it leaves. */
  @inline
  static meetS(dx: v128, dy: v128, vx: v128, vy: v128, chase: v128, leaveS: v128): v128 {
    const receding = f32x4.mul(Lanes.dot(dx, dy, vx, vy), chase);
    const root = f32x4.sqrt(Lanes.dot(receding, chase, receding, Lanes.dot(dx, dy, dx, dy)));
    return f32x4.add(f32x4.add(leaveS, receding), root);
  }

  /** Positive floats sort as their bits do, so the least of these keys also says whose it is. */
  @inline
  static key(value: v128, tag: v128): v128 {
    return v128.or(i32x4.shl(i32x4.shr_u(value, TAG_BITS), TAG_BITS), tag);
  }

  @inline
  static least(keys: v128): i32 {
    const half = i32x4.min_s(keys, i32x4.shuffle(keys, keys, 2, 3, 0, 1));
    return i32x4.extract_lane(i32x4.min_s(half, i32x4.shuffle(half, half, 1, 0, 3, 2)), 0);
  }
}
