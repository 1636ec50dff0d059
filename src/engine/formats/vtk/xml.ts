// The XML of VTK's files, as a tree. Entities that a file declares are refused, never expanded.
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { InputError, messageOf } from "../../base/errors.ts";

const ESCAPES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "@",
  processEntities: false,
  parseTagValue: false,
  alwaysCreateTextNode: true,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
});

export class XmlElement {
  constructor(private readonly node: Record<string, unknown>) {}

  attribute(name: string): string | undefined {
    const unescaped = (all: string, word: string, code: string) =>
      code ? String.fromCodePoint(Math.min(Number(`0${code}`), 0x10ffff)) : (ESCAPES[word] ?? all);
    return (this.node[`@${name}`] as string | undefined)?.replace(
      /&(?:([a-z]{2,4})|#(\d{1,7}|x[\da-f]{1,6}));/gi,
      unescaped,
    );
  }

  get text(): string {
    return String(this.node["#text"] ?? "");
  }

  /** The descendants along `path`. */
  all(...path: string[]): XmlElement[] {
    if (path.length === 0) return [this];
    const children = Object.hasOwn(this.node, path[0]) ? (this.node[path[0]] as Record<string, unknown>[]) : [];
    return children.flatMap((child) => new XmlElement(child).all(...path.slice(1)));
  }
}

export function damagedXml(path: string, problem: string): InputError {
  return new InputError(
    path,
    `This VTK file is damaged or cut short: ${problem}.`,
    "Copy it again, or save it again from ParaView.",
  );
}

/** The VTKFile element. */
export function parseVtkXml(path: string, text: string): XmlElement {
  if (/<!(DOCTYPE|ENTITY)/i.test(text))
    throw new InputError(path, "It declares a document type, which no VTK file does.", "Remove that declaration.");
  let root: XmlElement | undefined;
  try {
    const verdict = XMLValidator.validate(text.trimStart());
    if (verdict !== true) throw new Error(`line ${verdict.err.line}: ${verdict.err.msg}`);
    [root] = new XmlElement(parser.parse(text)).all("VTKFile");
  } catch (error) {
    throw damagedXml(path, `its XML cannot be read (${messageOf(error).replace(/\s+/g, " ").slice(0, 160)})`);
  }
  if (!root)
    throw new InputError(
      path,
      "This is not a VTK XML file: it has no VTKFile element.",
      "Check that its extension is the right one.",
    );
  return root;
}
