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
import { allocatorKinds, FailingAllocator, isModelled } from '../../support/allocators.js';
import { seededRandom } from '../../support/random.js';
import { elements } from './elements.js';

const SEED = Number(process.env.MODEL_SEED ?? 1);
/** Set it, as `MODEL_RUNS=20`, for a long search: every element type under every allocator, that many times. */
const RUNS = Number(process.env.MODEL_RUNS ?? 1);
export const LONG = 'MODEL_RUNS' in process.env;
const STEPS = 100;
/** The allocators that get the most time, one for each address space. */
const THOROUGH = ['tracked heap', 'heap segment'];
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

  constructor(kind, element, source) {
    this.element = element;
    this.#memory = kind.create();
    this.#foreignMemory = allocatorKinds.find(({ name }) => name === 'tracked heap').create();
    this.#failing = source === 'allocation' ? new FailingAllocator(this.#memory.allocatorFor(element.type)) : undefined;
    this.injecting = source !== undefined;
    this.segment = this.#memory.segment;
  }

  /** All of these are equal. */
  allocatorFor(type) {
    return this.#failing ? this.#failing.rebind(type) : this.#memory.allocatorFor(type);
  }

  /** One that equals none of those. A container on it must not outlast its command, since no rollback reaches it. */
  foreignAllocatorFor(type) {
    return this.#foreignMemory.allocatorFor(type);
  }

  /** How many items to give a range change. Under failure injection its cost is quadratic in that. */
  drawCount(random, most) {
    return random.below((this.injecting ? Math.min(most, 10) : most) + 1);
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

/** Runs random programs of `length` steps. `source` is what is to fail, if anything. */
function search(driver, kind, element, length, source) {
  const names = commandNames(driver);
  if (kind.segment && !source) names.push(...Array(Math.ceil(names.length / 12)).fill(ROLLBACK));
  const step = fc.tuple(fc.noBias(fc.constantFrom(SKIP, ...names)), fc.noShrink(fc.noBias(fc.nat())));
  const programs = fc.array(step, { minLength: length, maxLength: length }).map((steps) => steps.filter(([name]) => name !== SKIP));
  const run = (program) => {
    const world = new World(kind, element, source);
    const state = driver.start(world);
    for (const next of program) {
      if (source) runStepFailing(driver, world, state, next, source);
      else runStep(driver, world, state, next);
      driver.check(state);
    }
    world.finish();
  };
  const title = `${driver.name} ${kind.name} ${element.name} ${source}`;
  const seed = [...title].reduce((sum, letter) => (sum * 31 + letter.charCodeAt()) | 0, SEED);
  const { failed, counterexample, errorInstance } = fc.check(fc.property(programs, run), { seed, numRuns: RUNS });
  if (!failed) return;
  errorInstance.message = `with ${element.name}, after ${JSON.stringify(counterexample[0])}: ${errorInstance.message}`;
  throw errorInstance;
}

/** The element types for one test: all of them if it is `thorough` or the search is a long one, else one by turns. */
function elementsFor(driver, kind, thorough) {
  const usable = elements.filter((element) => !(element.heapOnly && kind.segment) && driver.accepts?.(element) !== false);
  return thorough || LONG ? usable : [usable[(allocatorKinds.indexOf(kind) + driver.name.length) % usable.length]];
}

/** Runs the model suite, and failure injection, on a driver. */
export function modelSuite(driver) {
  const test = suite(`model: ${driver.name}`);
  for (const kind of allocatorKinds.filter(isModelled)) {
    const thorough = THOROUGH.includes(kind.name);
    const steps = thorough || LONG ? STEPS : STEPS / 2;
    test(`agrees with its model on ${kind.name}`, () => {
      for (const element of elementsFor(driver, kind, thorough)) search(driver, kind, element, steps);
    });
    if (process.env.MODEL_FAILURES === 'no') continue;
    for (const source of thorough || LONG ? ['allocation', 'comparison'] : ['allocation']) {
      test(`survives the failure of each ${source} on ${kind.name}`, () => {
        for (const element of elementsFor(driver, kind, kind.name === THOROUGH[0])) search(driver, kind, element, steps * 0.3, source);
      });
    }
  }
  test.run();
}
