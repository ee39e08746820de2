const CONSONANTS = 'bcdfghjklmnprstvwxyz';
const VOWELS = 'aeiou';
const ENDINGS = ['', '', 's', 'n', 'ed', 'er', 'ing', 'able', 'ation', 'ousness'];

/** A different word for each number. It is joined rather than added up, so that no contestant pays to flatten it. */
export function word(random, number) {
  const letters = [];
  for (let rest = number + 1; rest > 0; rest = Math.floor(rest / 100)) {
    rest--;
    letters.push(CONSONANTS[rest % 20], VOWELS[Math.floor(rest / 20) % 5]);
  }
  letters.push(random.pick(ENDINGS));
  return letters.join('');
}
