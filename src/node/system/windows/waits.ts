import { polling } from '../portable.js';
import type { SharedWord, WaitCalls } from '../system.js';
import type { Kernel32 } from './kernel32.js';

// `WaitOnAddress` does not cross processes, so sleepers meet at an event that is named after the word and its value:
// 1. A sleeper opens or makes the event, and then looks at the word. A waker changes the word, and then sets the event.
// 2. The word does not return to a value, so an event is never reset. It ends with its last handle, even a dead sleeper's.
function eventName({ file, index }: SharedWord, value: number): string {
  return `${file}.${index}.${value}`;
}

export function waitCalls(kernel: Kernel32): WaitCalls {
  const setEvent = kernel.func('int SetEvent(intptr_t)');
  const resetEvent = kernel.func('int ResetEvent(intptr_t)');
  const waitFor = kernel.func('uint32_t WaitForSingleObject(intptr_t, uint32_t)');
  const holds = ({ words, index }: SharedWord, value: number): boolean => Atomics.load(words, index) === value;

  return {
    sleep(word, value, ms) {
      const event = kernel.createEvent(eventName(word, value));
      if (!event) return polling.sleep(word, value, ms);
      if (holds(word, value)) waitFor(event, Math.ceil(ms));
      kernel.close(event);
    },
    sleepInPool(word, value, ms, woken) {
      const event = kernel.createEvent(eventName(word, value));
      if (!event) return false;
      waitFor.async(event, holds(word, value) ? Math.ceil(ms) : 0, () => {
        kernel.close(event);
        woken();
      });
      return true;
    },
    wake(word, value) {
      const event = kernel.openEvent(eventName(word, value));
      if (!event) return;
      setEvent(event);
      // A read-only handle wakes without changing the word, so there will be more sleepers for this event.
      if (holds(word, value)) resetEvent(event);
      kernel.close(event);
    },
  };
}
