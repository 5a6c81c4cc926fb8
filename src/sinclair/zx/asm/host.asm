; The host's two ports. Only the low byte of each is decoded.

CONSOLE         equ $01                 ; out: print a character; in: the next key, or 0
STATION_PORT    equ $03                 ; in: the Econet station number
CR              equ 13
