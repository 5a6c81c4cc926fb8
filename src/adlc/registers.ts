// The MC6854's register bits, by their names in Motorola's data sheet.

export const CR1 = {
  AC: 0x01,
  RIE: 0x02,
  TIE: 0x04,
  RDSR: 0x08,
  TDSR: 0x10,
  DISC: 0x20,
  RxRS: 0x40,
  TxRS: 0x80,
} as const;

export const CR2 = {
  PSE: 0x01,
  TWO_BYTE: 0x02,
  FLAG_IDLE: 0x04,
  FC: 0x08,
  TxLAST: 0x10,
  CLR_RxST: 0x20,
  CLR_TxST: 0x40,
  RTS: 0x80,
} as const;

export const CR3 = {
  LCF: 0x01,
  CEX: 0x02,
  AEX: 0x04,
  IDLE_01: 0x08,
  FDSE: 0x10,
  LOOP: 0x20,
  TST: 0x40,
  DTR: 0x80,
} as const;

export const CR4 = {
  FF: 0x01,
  TxWLS1: 0x02,
  TxWLS2: 0x04,
  RxWLS1: 0x08,
  RxWLS2: 0x10,
  ABT: 0x20,
  ABTEX: 0x40,
  NRZI: 0x80,
} as const;

export const SR1 = {
  RDA: 0x01,
  S2RQ: 0x02,
  LOOP: 0x04,
  FD: 0x08,
  CTS: 0x10,
  TxU: 0x20,
  TDRA: 0x40,
  IRQ: 0x80,
} as const;

export const SR2 = {
  AP: 0x01,
  FV: 0x02,
  IDLE: 0x04,
  RxABT: 0x08,
  ERR: 0x10,
  DCD: 0x20,
  OVRN: 0x40,
  RDA: 0x80,
} as const;

export const FIFO_BYTES = 3;
