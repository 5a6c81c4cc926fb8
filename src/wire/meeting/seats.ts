// Apart from the rest, since every page's settings need them and only a meeting needs more.

export const MIN_SEATS = 2;
export const MAX_SEATS = 64;
