// Drives a container beside a model of plain arrays, under every allocator. A driver is an object with:
//
//   name
//   accepts(element)?   false to leave an element type out
//   start(world)        makes the containers, each through `world.own`, and gives the state
//   commands            { name(state, random) }: each makes a call, checks its result, and only then updates the model
//   weights?            { name: n }, for commands that should come n times as often
//   check(state)        asserts that the containers and any held iterators agree with the model, and calls validate()
//   save(state)         gives a function that puts the model back as it is now, after a rollback
//   recover?            { name(state) }: for a command that may fail half-way, reads the model back from the container
//
// Under failure injection each command runs again and again, with its nth allocation or comparison throwing, until it
// gets through. So a command must draw only from its `random`, and make one change to the containers of the state.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { suite } from 'uvu';
import { OutOfMemoryError } from 'stowage';
import { allocatorKinds, FailingAllocator } from '../../support/allocators.js';
import { seededRandom } from '../../support/random.js';
import { elements } from './elements.js';

const SEED = Number(process.env.MODEL_SEED ?? 1);
/** Raise it, as `MODEL_RUNS=50`, for a long search. */
const RUNS = Number(process.env.MODEL_RUNS ?? 1);
const STEPS = 100;
/** Programs have a fixed length, so that every run is a long one. A failing program shrinks by turning steps into this. */
const SKIP = '';
const ROLLBACK = 'a transaction that rolls back';

class Injected extends Error {}

/** What a driver may use: an element type, allocators, and a comparator that can be made to throw. */
class World {
  #memory;
  #foreignMemory;
  #failing;
  #owned = [];
  #comparisonsLeft = Infinity;

  constructor(kind, element, injecting) {
    this.element = element;
    this.#memory = kind.create();
    this.#foreignMemory = allocatorKinds.find(({ name }) => name === 'tracked heap').create();
    const allocator = this.#memory.allocatorFor(element.type);
    this.#failing = injecting ? new FailingAllocator(allocator) : undefined;
    this.segment = kind.segment ? allocator.segment : undefined;
  }

  /** All of these are equal. */
  allocatorFor(type) {
    return this.#failing ? this.#failing.rebind(type) : this.#memory.allocatorFor(type);
  }

  /** One that equals none of those. A container on it must not outlast its command, since no rollback reaches it. */
  foreignAllocatorFor(type) {
    return this.#foreignMemory.allocatorFor(type);
  }

  /** Disposes of `container` when the run ends. */
  own(container) {
    this.#owned.push(container);
    return container;
  }

  /** Wraps a comparator or predicate, so that failure injection can make it throw. */
  fallible(callback) {
    return (...values) => {
      if (--this.#comparisonsLeft === 0) throw new Injected();
      return callback(...values);
    };
  }

  failAt(source, n) {
    if (source === 'allocation') this.#failing.failAt(n);
    else this.#comparisonsLeft = n;
  }

  finish() {
    for (const container of this.#owned) container.dispose();
    this.#memory.finish();
    this.#foreignMemory.finish();
  }
}

/** Gives what `use` gives, and disposes of `container` whatever happens. */
export function using(container, use) {
  try {
    return use(container);
  } finally {
    container.dispose();
  }
}

function commandNames({ commands, weights = {} }) {
  return Object.keys(commands).flatMap((name) => Array(weights[name] ?? 1).fill(name));
}

function rollBack(driver, world, state, random) {
  const restore = driver.save(state);
  const change = () => {
    for (let left = 1 + random.below(5); left > 0; left--) driver.commands[random.pick(commandNames(driver))](state, random);
    driver.check(state);
    throw new Injected();
  };
  assert.throws(() => world.segment.transaction(change), Injected);
  restore();
}

function runStep(driver, world, state, [name, seed]) {
  if (name === ROLLBACK) rollBack(driver, world, state, seededRandom(seed));
  else driver.commands[name](state, seededRandom(seed));
}

function runStepFailing(driver, world, state, step, source) {
  for (let n = 1; ; n++) {
    world.failAt(source, n);
    try {
      runStep(driver, world, state, step);
      return;
    } catch (error) {
      if (!(error instanceof (source === 'allocation' ? OutOfMemoryError : Injected))) throw error;
    } finally {
      world.failAt(source, Infinity);
    }
    driver.recover?.[step[0]]?.(state);
    driver.check(state);
  }
}

/** Runs random programs for each element type. `source` is what is to fail, if anything. */
function search(driver, kind, length, source) {
  const usable = elements.filter((element) => !(element.heapOnly && kind.segment) && driver.accepts?.(element) !== false);
  const names = commandNames(driver);
  if (kind.segment && !source) names.push(...Array(Math.ceil(names.length / 12)).fill(ROLLBACK));
  const step = fc.tuple(fc.noBias(fc.constantFrom(SKIP, ...names)), fc.noShrink(fc.noBias(fc.nat())));
  const programs = fc.array(step, { minLength: length, maxLength: length }).map((steps) => steps.filter(([name]) => name !== SKIP));
  usable.forEach((element, index) => {
    const run = (program) => {
      const world = new World(kind, element, source === 'allocation');
      const state = driver.start(world);
      for (const next of program) {
        if (source) runStepFailing(driver, world, state, next, source);
        else runStep(driver, world, state, next);
        driver.check(state);
      }
      world.finish();
    };
    const seed = SEED * 10_000 + allocatorKinds.indexOf(kind) * 10 + index;
    try {
      fc.assert(fc.property(programs, run), { seed, numRuns: RUNS });
    } catch (error) {
      throw new Error(`with ${element.name}: ${error.message}\n${error.cause?.stack}`, { cause: error });
    }
  });
}

/** Runs the model suite, and failure injection, on a driver. */
export function modelSuite(driver) {
  const test = suite(`model: ${driver.name}`);
  for (const kind of allocatorKinds) test(`agrees with its model on ${kind.name}`, () => search(driver, kind, STEPS));
  const tracked = [allocatorKinds.find(({ name }) => name === 'tracked heap'), allocatorKinds.find(({ segment }) => segment)];
  for (const kind of tracked.filter(Boolean)) {
    for (const source of ['allocation', 'comparison']) {
      test(`survives the failure of each ${source} on ${kind.name}`, () => search(driver, kind, STEPS / 2, source));
    }
  }
  test.run();
}
