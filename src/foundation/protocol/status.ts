/** Whether a drone's status says that it is in the air. `fault` may be either. */
export function isAirborne({ status }: { status: string }): boolean {
  return status === "flying" || status === "sampling" || status === "returning";
}

export function isOnTheGround({ status }: { status: string }): boolean {
  return status === "ready" || status === "servicing";
}
