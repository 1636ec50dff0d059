// Messages as bytes, for a WebSocket. MessagePack carries typed arrays without turning them into text.
import { Decoder, Encoder, ExtensionCodec } from "@msgpack/msgpack";

const extensionCodec = new ExtensionCodec();
[Float32Array, Int32Array, Float64Array].forEach((type, index) => {
  extensionCodec.register({
    type: index,
    encode: (value) =>
      value instanceof type ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : null,
    // A copy, because the bytes in the message need not be aligned.
    decode: (bytes) => new type(new Uint8Array(bytes).buffer),
  });
});

const encoder = new Encoder({ extensionCodec, ignoreUndefined: true });
const decoder = new Decoder({ extensionCodec, maxArrayLength: 2 ** 24, maxMapLength: 2 ** 12 });

export const encodeMessage = (message: unknown): Uint8Array<ArrayBuffer> => encoder.encode(message);
export const decodeMessage = (bytes: ArrayBuffer | Uint8Array): unknown => decoder.decode(bytes);
