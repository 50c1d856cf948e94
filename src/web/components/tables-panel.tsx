import { abridged } from "../../base/text.js";
import type { LabStep } from "../service.js";
import { Table } from "./table.js";

/** The address cut into its fields, and the walk that they lead. */
function Walk({ step: { address, walk, tlb, frame, outcome } }: { step: LabStep }) {
  if (!address) return null;
  const last = address.indices.length - 1;
  const found = (level: number) => {
    if (tlb === "hit" || level >= walk.length) return "not read";
    if (walk[level].valid) return level < last ? "next table" : `frame ${frame}`;
    return level < last ? "no table" : outcome === "segFault" ? "invalid" : "not present";
  };
  return (
    <div class="walk">
      <p>
        <b>{address.virtual}</b>
        {address.physical && ` is at physical ${address.physical}${outcome === "fault" ? ", after the fault" : ""}`}
      </p>
      <ol aria-label="Fields of the address">
        {address.indices.map(({ index, bits }, level) => (
          <li
            key={level}
            class={tlb === "hit" || level >= walk.length ? "skipped" : walk[level].valid ? "good" : "bad"}
          >
            <small>{`level ${level + 1}, ${bits} bits`}</small>
            <b>{index}</b>
            <small>{found(level)}</small>
          </li>
        ))}
        <li>
          <small>offset</small>
          <b>{address.offset}</b>
        </li>
      </ol>
    </div>
  );
}

/** The running process's page table and the TLB, after the step, with the entry in use marked. */
export function TablesPanel({ step }: { step: LabStep }) {
  const { entries = [], frames, tlbFrames, tlbSets, page: current } = step;
  const bit = (frame: number | undefined, key: "referenced" | "dirty") =>
    frame === undefined ? "" : Number(frames[frame]?.[key]);
  const whereIs = (page: string, source: string | undefined) => {
    const frame = frames.findIndex((held) => held?.prefetched && held.page === page);
    return frame < 0 ? `from ${source}` : `read ahead into frame ${frame}`;
  };
  const othersIn = (frame: number, page: string) => {
    const others = frames[frame]?.sharers?.filter((sharer) => sharer !== page);
    return others ? `with ${abridged(others.join(" "), 30)}` : "";
  };
  return (
    <div class="tables">
      <Walk step={step} />
      <Table
        caption="Page table"
        header={["page", "present", "frame", "referenced", "dirty", "writable", "note"]}
        rows={entries.map(({ page, frame, writable, source, copyOnWrite }) => [
          page,
          Number(frame !== undefined),
          frame ?? "",
          bit(frame, "referenced"),
          bit(frame, "dirty"),
          copyOnWrite ? "on a copy" : Number(writable),
          frame === undefined ? whereIs(page, source) : othersIn(frame, page),
        ])}
        current={entries.findIndex(({ page }) => page === current)}
      />
      {tlbSets && (
        <Table
          caption="TLB: page→frame, oldest first"
          header={["set", "entries"]}
          rows={tlbSets.map((held, set) => [set, held.map((frame) => `${frames[frame]?.page}→${frame}`).join(", ")])}
          current={tlbSets.findIndex((held) => held.includes(step.frame ?? -1))}
        />
      )}
      {tlbFrames && !tlbSets && (
        <Table
          caption="TLB, oldest first"
          header={["page", "frame"]}
          rows={tlbFrames.map((frame) => [frames[frame]?.page ?? "", frame])}
          current={tlbFrames.indexOf(step.frame ?? -1)}
        />
      )}
    </div>
  );
}
