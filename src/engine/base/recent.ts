// It runs in a browser.

/** Remembers the results that were asked for last. The app plans a case again at every key that is typed. */
export class Recent<V> {
  private readonly values = new Map<string, V>();

  /** The oldest go once `weigh` adds up to more than `most`, but never the newest. */
  constructor(
    private readonly most: number,
    private readonly weigh: (value: V) => number = () => 1,
  ) {}

  /** `key` is compared as JSON. */
  get(key: unknown, make: () => V): V {
    const { values } = this;
    const text = JSON.stringify(key);
    const value = values.has(text) ? (values.get(text) as V) : make();
    values.delete(text);
    values.set(text, value);
    let weight = [...values.values()].reduce((sum, own) => sum + this.weigh(own), 0);
    for (const [oldest, own] of values) {
      if (weight <= this.most || oldest === text) break;
      values.delete(oldest);
      weight -= this.weigh(own);
    }
    return value;
  }
}
