import { usageError } from "../../base/errors.js";
import { AddressLayout } from "../../hardware/address-layout.js";
import { feed, loadScenario } from "../../node/input.js";
import { bytes } from "../../report/units.js";
import { TraceDecoder } from "../../traces/decoder.js";
import { TraceEncoder } from "../../traces/encoder.js";
import { inputFrom, optionsFrom } from "../flags.js";
import { checkOutputs } from "../report-files.js";
import { showProgress, tell, tellOfInput } from "../terminal.js";
import { emitWhole, type OutputFlags, outputFormat, scenarioText } from "../trace-output.js";

export async function main(argument: string | undefined, flags: OutputFlags): Promise<void> {
  const input = inputFrom(argument, flags);
  const format = outputFormat(flags);
  if (!format) throw usageError("say which format to write: --as pages, --as rw or --as script");
  checkOutputs(input, flags.out);
  const options = optionsFrom(flags);
  const { pageSize } = new AddressLayout(options.pageSize);
  const encoder = new TraceEncoder({ format, pageSize });
  const pending: string[] = [];
  const decoder: TraceDecoder = new TraceDecoder(input.name, options, (batch) =>
    pending.push(encoder.encode(batch, decoder.names)),
  );

  const converted = async function* () {
    const steps = feed(input, decoder, showProgress);
    let step = await steps.next();
    for (; !step.done; step = await steps.next()) yield* pending.splice(0);
    yield* pending;
    const text = step.value.scenarioText;
    if (text !== undefined) yield* scenarioText(await loadScenario(input, text, options), options, format);
  };
  await emitWhole(flags.out, converted());

  tellOfInput(decoder.input, false);
  if (decoder.names.fromAddresses && pageSize > 1) {
    tell(`Offsets within pages were dropped: the output stands for the input at a page size of ${bytes(pageSize)}.`);
  }
}
