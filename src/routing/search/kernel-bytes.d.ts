/** ../kernel, compiled by the build from index.ts and from with-simd.ts, in Base64. */
export const PLAIN_KERNEL: string;
export const SIMD_KERNEL: string;
