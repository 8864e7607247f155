// .NET's XmlConvert. It matches names in their encoded form, so exactly the characters that it escapes must be
// escaped: those that the fourth edition of XML 1.0 forbids.
import { fourthEdition } from "../libraries.cjs";

let forbidden: RegExp | undefined;

/** Escapes any text as an XML name, as .NET does: `Order Date` becomes `Order_x0020_Date`. */
export function encodeXmlName(text: string): string {
  if (/^[A-Za-z][A-Za-z\d]*$/.test(text)) return text;
  const { LETTER, NAME_CHAR } = fourthEdition();
  forbidden ??= new RegExp(`^[^${LETTER}_]|[^${NAME_CHAR}]|:|_(?=[xX](?:[\\da-fA-F]{4}){1,2}_)`, "gu");
  return text.replace(forbidden, (char) => {
    const digits = (char.codePointAt(0) as number).toString(16).toUpperCase();
    return `_x${digits.padStart(4 * char.length, "0")}_`;
  });
}

/** The reverse of {@link encodeXmlName}. */
export function decodeXmlName(name: string): string {
  if (!name.includes("_")) return name;
  return name.replace(/_x([\da-f]{4}|00(?:0[\da-f]|10)[\da-f]{4})_/gi, (_, digits: string) =>
    String.fromCodePoint(Number.parseInt(digits, 16)),
  );
}
