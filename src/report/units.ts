export const percent = (share: number, digits = 2): string => `${(100 * share).toFixed(digits)}%`;

const threeDigits = (value: number) => String(Number(value.toPrecision(value >= 1000 ? 4 : 3)));

export function bytes(count: number): string {
  if (count < 10_000 && count % 256 !== 0) return `${count} B`;
  const units = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
  const power = units.findLastIndex((_, index) => index === 0 || count >= 1024 ** index);
  return `${threeDigits(count / 1024 ** power)} ${units[power]}`;
}

export function duration(nanoseconds: number): string {
  const units = ["ns", "µs", "ms", "s"];
  const power = units.findLastIndex((_, index) => index === 0 || nanoseconds >= 1000 ** index);
  return `${threeDigits(nanoseconds / 1000 ** power)} ${units[power]}`;
}
