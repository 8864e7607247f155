import { expect, it } from "vitest";
import { Acknowledgements } from "./acknowledgements.ts";

it("acknowledges a run at once, and never past a message that is still being handled", () => {
  const sent = [];
  const acknowledgements = new Acknowledgements({
    ack: ({ tag }, upTo) => sent.push(upTo ? `up to ${tag}` : `${tag}`),
  });
  const messages = [0, 1, 2, 3, 4, 5].map((tag) => ({ tag }));
  for (const message of messages) acknowledgements.expect(message);
  for (const tags of [[1, 3, 0], [], [4, 2]]) {
    for (const tag of tags) acknowledgements.add(messages[tag]);
    acknowledgements.flush();
  }
  expect(sent).toEqual(["up to 1", "3", "up to 4"]);
});
