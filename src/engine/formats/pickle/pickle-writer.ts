// Nested dictionaries as a pickle of protocol 2, which names no Python object.

/** Each leaf is the number 0, which is how LagrangeBench marks the place of an array. */
export interface PickleTree {
  [key: string]: PickleTree | 0;
}

const CODES = { protocol: "\x80\x02", dictionary: "}", text: "X", zero: "K\x00", setItem: "s", stop: "." };
const code = (name: keyof typeof CODES) => Buffer.from(CODES[name], "latin1");

function textOf(key: string): Buffer[] {
  const [length, bytes] = [Buffer.alloc(4), Buffer.from(key)];
  length.writeUInt32LE(bytes.length);
  return [code("text"), length, bytes];
}

function partsOf(tree: PickleTree | 0): Buffer[] {
  if (tree === 0) return [code("zero")];
  const items = Object.entries(tree).flatMap(([key, value]) => [...textOf(key), ...partsOf(value), code("setItem")]);
  return [code("dictionary"), ...items];
}

export const pickleBytes = (tree: PickleTree) => Buffer.concat([code("protocol"), ...partsOf(tree), code("stop")]);
