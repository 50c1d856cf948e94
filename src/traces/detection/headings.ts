/** What a column's heading says that it holds, if anything. */
export function meaningOfHeading(heading: string): "pages" | "addresses" | undefined {
  const name = heading.toLowerCase().replace(/\([^()]{2,}\)\W*$/, "");
  if (/[\d(]|[:=]\s*\S/.test(name)) return undefined;
  const words = name.replace(/hex(adecimal)?|decimal|[^a-z]/g, "");
  if (/^(virtual|logical|memory|mem|v)?(addr|address|addresses)$|^va$/.test(words)) return "addresses";
  return /^(virtual)?(pages?|block)(no|nr|num|number|id)?$|^(vpn|lba|lbn|key|objid|objectid)$/.test(words)
    ? "pages"
    : undefined;
}

/** Whether a heading says that the values below it are names, whatever they look like. */
export const headsNames = (heading = ""): boolean => /^\W*(key|obj(ect)?[ _]?id)\W*$/i.test(heading);
