// seedrandom's own entry point loads every generator and node:crypto, so we import single ones.
declare module "seedrandom/lib/*.js" {
  export default function create(seed: string): { (): number; int32(): number };
}
