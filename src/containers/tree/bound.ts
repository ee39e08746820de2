/** Where among equal keys a search ends. Any number above these stands for the element with that serial. */
export const enum Bound {
  Upper = -1,
  Lower = 0,
}
