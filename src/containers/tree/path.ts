import { NULL, type Pointer } from '../../memory/pointer.js';

let spare: Path | undefined;

/** The way from a tree's root to one place in a leaf: for each level, from 0 at the leaf, a node and an index in it. */
export class Path {
  readonly nodes: Pointer[] = [NULL];
  readonly indexes: number[] = [0];
  /** Whether the key that was sought is there. */
  found = false;

  /** One path serves every operation, unless a comparator or an allocator starts another in the middle of one. */
  static take(): Path {
    const path = spare ?? new Path();
    spare = undefined;
    return path;
  }

  /** Hands the path back, and gives `found`. It must not keep a tree from the collector. */
  finish(): boolean {
    const { nodes } = this;
    for (let level = 0; level < nodes.length; level++) nodes[level] = NULL;
    keep(this);
    return this.found;
  }

  /** Makes sure that there is a place for every level up to `height`. */
  reach(height: number): void {
    while (this.nodes.length <= height) {
      this.nodes.push(NULL);
      this.indexes.push(0);
    }
  }
}

function keep(path: Path): void {
  spare = path;
}
