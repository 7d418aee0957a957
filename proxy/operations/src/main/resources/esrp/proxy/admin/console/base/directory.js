// The PSAPs as last read, for the names that all pages give them.
import { read } from "./api.js";
import { psapName, shortName } from "./format.js";

export const STATE_TONES = {
  open: "good",
  full: "warning",
  down: "bad",
  out_of_service: "bad",
  closed: "closed",
  diverted: "diverted",
};

let known = new Map();

export async function readPsaps() {
  const answer = await read("psaps");
  // A user who is limited to some PSAPs is told only the names of the others.
  known = new Map([...answer.psaps, ...(answer.others ?? [])].map((psap) => [psap.uri, psap]));
  return answer;
}

export const allPsaps = () => [...known.values()];

export const psapAt = (uri) => known.get(uri);

export const nameOf = (uri) => (known.has(uri) ? psapName(known.get(uri)) : shortName(uri));
