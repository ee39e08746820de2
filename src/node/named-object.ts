import { SegmentFormatError } from '../errors.js';
import type { SegmentCore } from '../segment/core.js';
import { planSegment } from '../segment/format.js';
import type { Lifetime } from '../sync/primitive.js';
import { MappedSegment } from './mapped-segment.js';
import { checkMode } from './mode.js';
import { createCore, openCore } from './opening.js';
import { placeNamed, remove, type Place } from './place.js';

/** What a stand-alone object's segment starts with. */
export const FIRST_BYTES = 2 ** 14;

/** The shared memory that holds one stand-alone object, which lasts as long as this is open. */
export class Home extends MappedSegment {
  constructor(core: SegmentCore, readonly name: string) {
    super(core);
  }

  get lifetime(): Lifetime {
    const { core } = this;
    return {
      get alive() {
        return !core.closed;
      },
      check: () => core.checkOpen(),
      dispose: () => this.close(),
    };
  }
}

/** How one stand-alone object is made. */
export interface Recipe {
  readonly maxSize: number;
  readonly mode: number | undefined;
  readonly exclusive: boolean;
  construct(home: Home): void;
}

/** The names of one kind of stand-alone object. */
export class Namespace {
  /** @param prefix - What keeps the files of this kind apart from others. */
  constructor(private readonly prefix: string) {}

  /** @param find - Gives `undefined` if the object is not there. */
  open<Found>(name: string, find: (home: Home) => Found | undefined): Found {
    return this.enter(new Home(openCore(this.place(name), false), name), find);
  }

  create<Found>(name: string, { maxSize, mode, exclusive, construct }: Recipe, find: (home: Home) => Found | undefined): Found {
    const geometry = planSegment({ size: FIRST_BYTES, maxSize }, true, 'OPTIONS');
    const populate = (home: Home): void => home.transaction(() => void (home.names().length === 0 && construct(home)));
    const creation = { geometry, mode: checkMode(mode), exclusive, populate: (core: SegmentCore) => populate(new Home(core, name)) };
    return this.enter(new Home(createCore(this.place(name), creation), name), (home) => {
      // Its creator may have died between making the segment and constructing the object.
      if (home.names().length === 0) populate(home);
      return find(home);
    });
  }

  remove(name: string): boolean {
    return remove(this.place(name));
  }

  private place(name: string): Place {
    return placeNamed(name, this.prefix);
  }

  private enter<Found>(home: Home, find: (home: Home) => Found | undefined): Found {
    try {
      const found = find(home);
      if (found) return found;
      throw new SegmentFormatError(`the creator of ${this.place(home.name).path} did not finish. Use openOrCreate, or remove it.`);
    } catch (error) {
      home.close();
      throw error;
    }
  }
}
