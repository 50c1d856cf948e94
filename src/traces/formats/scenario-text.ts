import { located } from "../../base/errors.js";
import { LIMITS, limitError } from "../../base/limits.js";
import { decodeText } from "../encoding.js";
import type { Reader } from "./reader.js";

/** Only gathers a scenario's text. Parsing it takes libraries that a trace should not have to load. */
export class ScenarioTextReader implements Reader {
  private readonly bytes = new Uint8Array(LIMITS.scenarioBytes.most);
  private length = 0;

  constructor(readonly place: string) {}

  get text(): string {
    return decodeText(this.bytes.subarray(0, this.length));
  }

  read(bytes: Uint8Array, length: number): number {
    if (this.length + length > this.bytes.length) throw located(this.place, limitError("scenarioBytes"));
    this.bytes.set(bytes.subarray(0, length), this.length);
    this.length += length;
    return length;
  }
}
