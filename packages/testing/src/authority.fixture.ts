import { generate } from "selfsigned";

export const DAY = 86_400_000;

/** Returns functions that make certificates with one kind of key, and with `subject` ahead of each common name. */
export function certificateMaker(keyOptions, subject = []) {
  async function make(name, options) {
    const made = await generate([...subject, { name: "commonName", value: name }], {
      ...keyOptions,
      algorithm: "sha256",
      notBeforeDate: new Date(Date.now() - 2 * DAY),
      ...options,
    });
    return { cert: made.cert, key: made.private };
  }

  const authority = (name) =>
    make(name, {
      extensions: [
        { name: "basicConstraints", cA: true, critical: true },
        { name: "keyUsage", keyCertSign: true, cRLSign: true },
      ],
    });

  const leaf = (name, ca, options) =>
    make(name, {
      ca,
      extensions: [
        { name: "basicConstraints", cA: false },
        { name: "extKeyUsage", serverAuth: true, clientAuth: true },
        {
          name: "subjectAltName",
          altNames: [{ type: 2, value: name }, ...(name === "localhost" ? [{ type: 7, ip: "127.0.0.1" }] : [])],
        },
      ],
      ...options,
    });

  return { authority, leaf };
}
