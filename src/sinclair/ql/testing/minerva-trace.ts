/**
 * Minerva 1.98a1's own routines sending "AB" from station 1 to station 2, in cycles from the first edge.
 * They ran with no wait states, so a bit is 82 cycles where a QL's is 83.
 */
export const MINERVA_SENDER = [
  0, 2842, 4174, 4338, 4502, 4584, 5076, 5490, 5572, 5654, 6228, 6642, 7380, 7794, 8532, 8946, 9028, 9110, 9684, 10098,
  10262, 10344, 10836, 11250, 11332, 11496, 11906, 12402, 12484, 12566, 12730, 12812, 13058, 13274, 14980, 15144, 15226,
  15308, 15718, 15800, 15882, 16296, 16460, 16542, 16870, 16952, 17034, 17168,
];
export const MINERVA_RECEIVER = [13730, 13894, 13976, 14058, 14632, 14766, 17388, 17552, 17634, 17716, 18290, 18424];
export const MINERVA_HEADER = [0x02, 0x01, 0x00, 0x00, 0x01, 0x02, 0x83, 0x89];

/** The lengths of the pulses and the gaps between them. */
export const intervalsOf = (edges: number[]) => edges.slice(1).map((edge, index) => edge - edges[index]);

/** The intervals that differ from the reference's by more than 3% and by more than a quarter of a bit. */
export function outOfTolerance(edges: number[], reference: number[]) {
  const ours = intervalsOf(edges);
  return intervalsOf(reference)
    .map((expected, index) => ({ index, expected, got: ours[index] }))
    .filter(({ expected, got }) => !(Math.abs(got - expected) <= Math.max(20, expected * 0.03)));
}
