import { show } from '../../checks.js';

/** The arguments of one call, which the algorithm's parameters take from left to right. */
export class Call {
  /** The parameters that have been taken so far. */
  readonly values: unknown[] = [];
  private taken = 0;

  constructor(readonly name: string, private readonly list: readonly unknown[]) {}

  /** How many arguments are left. */
  get remaining(): number {
    return this.list.length - this.taken;
  }

  peek(): unknown {
    return this.list[this.taken];
  }

  take(): unknown {
    return this.list[this.taken++];
  }

  /** A surplus argument means that the caller had another form in mind. */
  finish(): void {
    while (this.remaining > 0) {
      const surplus = this.take();
      if (surplus !== undefined) throw new TypeError(`${this.name} has no use for argument ${this.taken}, ${show(surplus)}.`);
    }
  }
}

/** Takes one parameter from a call, in whichever of its forms it was given, and checks it. See parameters.ts. */
export type Parameter<Value> = (call: Call) => Value;

/**
 * Makes a public algorithm, whose overloads `Signature` come from the declaration that it is assigned to. All of its
 * arguments are checked before `body` runs, which sees one form of each.
 */
export function algorithm<Signature, Values extends unknown[]>(
  name: string,
  parameters: { [Index in keyof Values]: Parameter<Values[Index]> },
  body: (...values: NoInfer<Values>) => unknown,
): Signature {
  const run = (...list: unknown[]): unknown => {
    const call = new Call(name, list);
    for (const parameter of parameters) call.values.push(parameter(call));
    call.finish();
    return body(...(call.values as Values));
  };
  return Object.defineProperty(run, 'name', { value: name }) as Signature;
}
