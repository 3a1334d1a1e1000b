import { isUtf8 } from "node:buffer";
import type { Edit } from "../edits/edit.js";

/** A file's bytes, and its text as the compiler reads it. */
export interface Decoded {
  readonly bytes: Buffer;
  readonly text: string;
  /** Whether some bytes are no UTF-8, so that the text has U+FFFD in their place. */
  readonly isLossy: boolean;
  /** The bytes for another text of this file. */
  readonly encode: (text: string) => Buffer;
}

const UNKNOWN = "\uFFFD";
const NOT_ASCII = /[\u0080-\uffff]+/g;

export function decode(bytes: Buffer): Decoded {
  const mark = Buffer.from(/^(feff|fffe|efbbbf)?/.exec(bytes.toString("hex", 0, 3))?.[0] ?? "", "hex");
  const body = bytes.subarray(mark.length);
  if (mark.length === 2) {
    const inOrder = (pairs: Buffer): Buffer => (mark[0] === 0xfe ? Buffer.from(pairs).swap16() : pairs);
    const end = body.length - (body.length % 2);
    const encode = (text: string): Buffer =>
      Buffer.concat([mark, inOrder(Buffer.from(text, "utf16le")), body.subarray(end)]);
    return { bytes, text: inOrder(body.subarray(0, end)).toString("utf16le"), isLossy: false, encode };
  }
  const isLossy = !isUtf8(body);
  const encode = (text: string): Buffer => Buffer.concat([mark, isLossy ? withBytesOf(body, text) : Buffer.from(text)]);
  return { bytes, text: body.toString(), isLossy, encode };
}

/** Where no edit does this, the unknown characters of a text are those of its file, in their order. */
export function touchesUnknown({ file, start, end, text }: Edit): boolean {
  return text.includes(UNKNOWN) || file.text.slice(start, end).includes(UNKNOWN);
}

/** UTF-8, but for the words with unknown characters, which get their old bytes back. */
function withBytesOf(old: Buffer, text: string): Buffer {
  const isUnknown = (word: string): boolean => Buffer.from(word, "latin1").toString().includes(UNKNOWN);
  const words = (old.toString("latin1").match(NOT_ASCII) ?? []).filter(isUnknown);
  const spelled = Buffer.from(text).toString("latin1");
  return Buffer.from(
    spelled.replace(NOT_ASCII, (word) => (isUnknown(word) ? (words.shift() ?? word) : word)),
    "latin1",
  );
}
