/** None in a frame that is not allowed them, or on plain `http:` in Firefox. */
export function gamePads(): Gamepad[] {
  try {
    return navigator.getGamepads().filter((pad) => pad !== null);
  } catch {
    return [];
  }
}
