// A call from an inner loop makes it save all its registers, and the shared file can't ask to be inlined itself.
import { canShadow, meetingTimeS } from "../model/meeting";

// biome-ignore lint/complexity/noStaticOnlyClass: only a member may have a decorator
export class Meeting {
  @inline
  static timeS(dx: f64, dy: f64, vx: f64, vy: f64, speedSquared: f64): f64 {
    return inline.always(meetingTimeS(dx, dy, vx, vy, speedSquared));
  }

  @inline
  static canShadow(vx: f64, vy: f64, speedSquared: f64): bool {
    return inline.always(canShadow(vx, vy, speedSquared));
  }
}
