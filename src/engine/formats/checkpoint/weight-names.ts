// What LagrangeBench's checkpoints call each of our weights.

/** Haiku numbers the modules of a method from the second one on. */
function gnsName(name: string): string {
  if (name === "embedding") return "gns/~/embed/embeddings";
  const parts = name.split(".");
  const leaf = parts[parts.length - 1];
  const block = /^block(\d+)/.exec(name)?.[1];
  const index = block ? 2 * Number(block) + Number(parts[1] === "node") : Number(parts[1] === "edge");
  const method = `gns/~_${block ? "processor" : parts[0]}`;
  const suffix = index > 0 ? `_${index}` : "";
  if (leaf === "scale" || leaf === "offset") return `${method}/layer_norm${suffix}/${leaf}`;
  return `${method}/MLP${suffix}/~/linear_${Number(leaf[1]) - 1}/${leaf[0]}`;
}

/** A parameter's name without the irreps that e3nn appends after a space. */
function segnnName(name: string): string {
  if (name === "output.w1") return "segnn/output/~/linear/w[1,0]";
  const dot = name.lastIndexOf(".");
  const module = name
    .slice(0, dot)
    .replace("embedding", "embedding_nodes")
    .replace(/^readout(\d)/, "readout_$1")
    .replace(/^block(\d+)\.([a-z]+)(\d)/, "layer_$1/~_$2/tp_$3");
  return `segnn/${module}/~/linear/${{ w0: "w[0,0]", bias: "b[0]", w1: "w[1,1]" }[name.slice(dot + 1)]}`;
}

/** Our name of a weight, to the checkpoint's. */
export const HAIKU_NAME = { gns: gnsName, segnn: segnnName };

/** The same in full. e3nn names a weight after the scalars or vectors that it maps from and to. */
export function fullHaikuName(architecture: keyof typeof HAIKU_NAME, name: string, shape: number[]): string {
  const short = HAIKU_NAME[architecture](name);
  if (architecture === "gns") return short;
  return `${short} ${shape.map((size) => `${size}x${name.endsWith("w1") ? "1o" : "0e"}`).join(",")}`;
}
