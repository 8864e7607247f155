/** The RC4 key stream, which Node's OpenSSL has only behind a flag. */
export class Rc4 {
  readonly #box = new Uint8Array(256);
  #i = 0;
  #j = 0;

  constructor(key: Uint8Array) {
    const box = this.#box;
    for (let i = 0; i < 256; i++) box[i] = i;
    for (let i = 0, j = 0; i < 256; i++) {
      const held = box[i] as number;
      j = (j + held + (key[i % key.length] as number)) & 0xff;
      box[i] = box[j] as number;
      box[j] = held;
    }
  }

  /** Encrypts or decrypts, into `output` or else a new buffer. */
  apply(input: Uint8Array, output: Buffer = Buffer.allocUnsafe(input.length)): Buffer {
    const box = this.#box;
    let i = this.#i;
    let j = this.#j;
    for (let index = 0, { length } = input; index < length; index++) {
      i = (i + 1) & 0xff;
      const first = box[i] as number;
      j = (j + first) & 0xff;
      const second = box[j] as number;
      box[i] = second;
      box[j] = first;
      output[index] = (input[index] as number) ^ (box[(first + second) & 0xff] as number);
    }
    this.#i = i;
    this.#j = j;
    return output;
  }
}
