REM > STATIONS
REM Asks every station number on this net what machine it is.
REM The network ROM of each answers by itself, whatever is running.
osasci=&FFE3:osnewl=&FFE7:osword=&FFF1:osbyte=&FFF4:escape=&FF
REM &A8 to &AF are for commands, but the network ROM undoes what its own calls put there.
REM So replies go to the far end of the stack.
type=&100:own=&AC:server=&AD:printer=&AE:tries=&AF
FOR pass=0 TO 2 STEP 2
P%=&900
[OPT pass
LDA #8:JSR read:STA own
LDA #0:JSR read:STA server
LDA #2:JSR read:STA printer
LDX #0:JSR say
.station
LDA block+2:CMP own:BEQ self
LDA #4:STA tries
.ask
BIT escape:BMI done
LDA #&88:STA block
LDA #&10:LDX #block MOD 256:LDY #block DIV 256:JSR osword
LDA block:BEQ ask
.poll
LDA #&32:JSR osbyte:TXA:BMI poll
BEQ found
\ &41 may be a collision and &42 is Not listening
CMP #&42:BEQ next
CMP #&41:BNE fault
DEC tries:BNE ask
.next
INC block+2:LDA block+2:CMP #255:BNE station
.done
RTS
.fault
BRK:EQUB &A0:EQUS "No clock or jammed":BRK
\ A station cannot hear itself so it asks its operating system
.self
LDA #0:LDX #1:JSR osbyte
STA type+1:LDA #1:CPX #3:BCC known:LDA #5
.known
STA type
.found
LDA block+2:JSR decimal
LDX #(names-words) AND 255:LDA type+1:BNE unknown
LDY type:BEQ unknown:CPY #16:BCS unknown
.skip
DEY:BEQ name
.letter
INX:LDA words-1,X:BNE letter
BEQ skip
.name
LDA words,X:BEQ unknown
JSR say:BEQ role
.unknown
LDX #(other-words) AND 255:JSR say:LDA type+1:JSR hex:LDA type:JSR hex
.role
LDA block+2
LDX #(mine-words) AND 255:CMP own:BEQ remark
LDX #(files-words) AND 255:CMP server:BEQ remark
LDX #(prints-words) AND 255:CMP printer:BNE endline
.remark
JSR say
.endline
JSR osnewl:JMP next
\ OSWORD &13 gives a station number and perhaps its net. Zero if that is another net
.read
STA type:LDA #0:STA type+2
LDA #&13:LDX #type MOD 256:LDY #type DIV 256:JSR osword
LDA type+1:LDX type+2:BEQ local:LDA #0
.local
RTS
.say
LDA words,X:BEQ local:JSR osasci:INX:BNE say
\ Three columns and then a space
.decimal
LDY #32:LDX #100:JSR digit:LDX #10:JSR digit
JSR nibble:LDA #32:JMP osasci
.digit
STX tries:LDX #0
.count
CMP tries:BCC show:SBC tries:INX:LDY #48:BNE count
.show
PHA:STY tries:TXA:ORA tries:JSR osasci:PLA:RTS
.hex
PHA:LSR A:LSR A:LSR A:LSR A:JSR nibble:PLA:AND #15
.nibble
CMP #10:BCC figure:ADC #6
.figure
ADC #48:JMP osasci
\ The reply goes to the I/O processor, where this runs
.block
EQUW &88:EQUW 1:EQUD &FFFF0000+type:EQUD &FFFF0004+type
.words
EQUS FNword("Stn Machine"+CHR$13)
.other
EQUS FNword("Type &")
.mine
EQUS FNword(" (you)")
.files
EQUS FNword(" (files)")
.prints
EQUS FNword(" (printer)")
\ Types 1 to 15 with no room for the rarest
.names
EQUS FNword("BBC Micro")+FNword("Atom")+FNword("System 3/4")+FNword("System 5")+FNword("Master 128")
EQUS FNword("Electron")+FNword("Archimedes")+FNword("")+FNword("Communicator")+FNword("Master ET")
EQUS FNword("FileStore")+FNword("Compact")+FNword("")+FNword("")+FNword("Risc PC")
]
NEXT
END
DEF FNword(text$)=text$+CHR$0
