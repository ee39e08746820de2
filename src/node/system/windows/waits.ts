import { polling } from '../portable.js';
import type { SharedWord, WaitCalls } from '../system.js';
import type { Handle, Kernel32 } from './kernel32.js';

// `WaitOnAddress` does not cross processes, so sleepers meet at an event that is named after the word and its value:
// 1. A sleeper opens or makes the event, and then looks at the word. A waker changes the word, and then sets the event.
// 2. The word does not return to a value, so an event is never reset. It ends with its last handle, even a dead sleeper's.
const EVENT_MODIFY_STATE = 2;

function eventName({ file, index }: SharedWord, value: number): string {
  return `Global\\stowage.${file}.${index}.${value}`;
}

export function waitCalls(kernel: Kernel32): WaitCalls {
  const createEvent = kernel.func<Handle>('intptr_t CreateEventW(void *, int, int, const char16_t *)');
  const openEvent = kernel.func<Handle>('intptr_t OpenEventW(uint32_t, int, const char16_t *)');
  const setEvent = kernel.func('int SetEvent(intptr_t)');
  const resetEvent = kernel.func('int ResetEvent(intptr_t)');
  const waitFor = kernel.func('uint32_t WaitForSingleObject(intptr_t, uint32_t)');

  /** Gives 0 if the event is another user's. */
  const join = (word: SharedWord, value: number): Handle => createEvent(null, 1, 0, eventName(word, value));
  const holds = ({ words, index }: SharedWord, value: number): boolean => Atomics.load(words, index) === value;

  return {
    sleep(word, value, ms) {
      const event = join(word, value);
      if (!event) return polling.sleep(word, value, ms);
      if (holds(word, value)) waitFor(event, Math.ceil(ms));
      kernel.close(event);
    },
    sleepInPool(word, value, ms, woken) {
      const event = join(word, value);
      if (!event) return false;
      waitFor.async(event, holds(word, value) ? Math.ceil(ms) : 0, () => {
        kernel.close(event);
        woken();
      });
      return true;
    },
    wake(word, value) {
      const event = openEvent(EVENT_MODIFY_STATE, 0, eventName(word, value));
      if (!event) return;
      setEvent(event);
      // A read-only handle wakes without changing the word, so there will be more sleepers for this event.
      if (holds(word, value)) resetEvent(event);
      kernel.close(event);
    },
  };
}
