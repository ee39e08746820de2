// Mounts the components of docs/recipes.md, whose compiled blocks it is given, and clicks them.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { Window } from 'happy-dom';

const window = new Window();
const { document, Element, SVGElement, navigator } = window;
Object.assign(globalThis, { window, document, Element, SVGElement, IS_REACT_ACT_ENVIRONMENT: true });
globalThis.navigator ??= navigator;

const blocks = await Promise.all(process.argv.slice(2).map((path) => import(pathToFileURL(path))));
const { Scoreboard, RecentSearches, Tasks } = Object.assign({}, ...blocks);
const { createApp, nextTick } = await import('vue');
const { act, createElement, StrictMode } = await import('react');
const { createRoot } = await import('react-dom/client');

/** The text of a component before each of two clicks on its button, and after them. */
async function textsOf(mount, settle) {
  const host = document.body.appendChild(document.createElement('div'));
  const texts = [];
  for (const step of [() => mount(host), ...Array(2).fill(() => host.querySelector('button').click())]) {
    await settle(step);
    texts.push(host.textContent);
  }
  return texts;
}

const inVue = (component) => textsOf((host) => createApp(component).mount(host), (step) => (step(), nextTick()));
const inReact = (component) => textsOf(
  (host) => createRoot(host).render(createElement(StrictMode, null, createElement(component))),
  (step) => act(async () => step()),
);

assert.deepEqual(await inVue(Scoreboard), ['grace: 5', 'ada: 1, grace: 5', 'ada: 2, grace: 5']);
assert.deepEqual(await inReact(RecentSearches), ['tea', 'cake, tea', 'cake, cake, tea']);
assert.deepEqual(await inReact(Tasks), ['3 left', '2 left', '1 left']);
await window.happyDOM.close();
console.log('ok');
