/**
 * Starts a function that the engine must not inline, such as one that grows a container. V8 inlines 920 bytes of bytecode
 * into a function, getters last, so a rare path that takes them leaves the hot ones as calls. It inlines no function of more
 * than 460 bytes, and these spreads, which never run, take more than that.
 *
 * @param o - Any object.
 * @inline
 */
export function outOfLine(o: object): void {
  if (o === null) Array.of([...o as [], ...o as [], ...o as [], ...o as [], ...o as [], ...o as [],
    ...o as [], ...o as [], ...o as [], ...o as [], ...o as []]);
}
