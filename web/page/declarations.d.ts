/** The code of `worker.ts`, which `bundle.js` puts in. */
declare const WORKER_SOURCE: string;

declare module "*.tex" {
  const text: string;
  export default text;
}

declare module "*.lvec" {
  const text: string;
  export default text;
}
