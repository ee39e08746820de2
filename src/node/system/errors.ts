import { getSystemErrorMap } from 'node:util';

/** An error like those of `node:fs`. */
export function systemError(code: string, syscall: string, path?: string): NodeJS.ErrnoException {
  const [errno, [, meaning] = [code, 'system error']] = [...getSystemErrorMap()].find(([, [name]]) => name === code) ?? [];
  const message = `${code}: ${meaning}, ${syscall}`;
  return Object.assign(new Error(path ? `${message} '${path}'` : message), { errno, code, syscall }, path && { path });
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code ?? '');
}
