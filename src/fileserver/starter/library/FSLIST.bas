REM > FSLIST
REM Broadcasts file server function 14, and lists whoever answers, with their discs.
oswrch=&FFEE:osnewl=&FFE7:osword=&FFF1:osbyte=&FFF4:escape=&FF
REM &A8 to &AF are for the use of commands.
rounds=&A8:frames=&A9:heard=&AA:power=&AC:pad=&AD
port=&4F:mostdiscs=6:mostservers=32
REM A reply has two codes and a count, and then a drive and 16 letters for each disc.
replysize=3+17*mostdiscs:reply=&B00-replysize
REM The servers that have answered are kept at the far end of the stack.
seen=&110
FOR pass=0 TO 2 STEP 2
P%=&900
[OPT pass
LDX #0:STX heard
.title
LDA heading,X:JSR oswrch:INX:CPX #(request-heading) AND 255:BNE title
JSR osnewl
\ Nobody acknowledges a broadcast so it is sent twice
LDA #2:STA rounds
JSR listen
.round
LDA #&80:STA request
LDA #&10:LDX #request MOD 256:LDY #request DIV 256:JSR osword
.poll
LDA #&32:JSR osbyte:TXA:BMI poll
\ Each round ends after a second with no new server
.restart
LDA #50:STA frames
.wait
BIT escape:BMI done
LDA #&33:LDX block:JSR osbyte:TXA:BPL quiet
JSR receive:JSR list:PHP:JSR listen:PLP:BCC restart
.quiet
LDA #19:JSR osbyte
DEC frames:BNE wait
DEC rounds:BNE round
.done
LDA #&34:LDX block:JMP osbyte
.listen
LDX #12
.copy
LDA blank,X:STA block,X:DEX:BPL copy
JSR receive:LDA block:BNE return
BRK:EQUB &A0:EQUS "No free receive block":BRK
.receive
LDA #&11:LDX #block MOD 256:LDY #block DIV 256:JMP osword
\ Returns with carry set if this server is not new
.list
LDX #0
.search
CPX heard:BEQ new
INX:INX
LDA seen-2,X:CMP block+3:BNE search
LDA seen-1,X:CMP block+4:BNE search
.return
RTS
.new
CPX #2*mostservers:BCS return
LDA block+3:STA seen,X:LDA block+4:STA seen+1,X:INX:INX:STX heard
LDX #32:STX pad:JSR decimal
LDA #46:JSR oswrch
LDA #48:STA pad:LDA block+3:JSR decimal
\ The receive block now says where the reply ended
LDA reply+1:BNE endline
LDX #(reply+4) MOD 256
.disc
CPX block+9:BEQ endline:DEX:CPX block+9:BEQ endline:INX
LDA #32:JSR oswrch:LDY #16
.letter
LDA reply AND &FF00,X:CMP #127:BCS unprintable:CMP #32:BCS print
.unprintable
LDA #32
.print
JSR oswrch:INX:CPX block+9:BEQ endline:DEY:BNE letter
INX:JSR osnewl:LDY #7
.indent
LDA #32:JSR oswrch:DEY:BNE indent
BEQ disc
.endline
JSR osnewl:CLC:RTS
\ Three columns with pad in front
.decimal
LDX #100:JSR digit:LDX #10:JSR digit:ORA #48:JMP oswrch
.digit
STX power:LDX #0
.count
CMP power:BCC show:SBC power:INX:LDY #48:STY pad:BNE count
.show
PHA:TXA:ORA pad:JSR oswrch:PLA:RTS
.heading
EQUS "Net.Stn Discs"
.request
EQUB &80:EQUB &99:EQUW &FFFF:EQUB port:EQUB 14:EQUD 0:EQUW mostdiscs
\ The reply goes to the I/O processor, where this runs
.blank
EQUB 0:EQUB &7F:EQUB port:EQUW 0:EQUD &FFFF0000+reply:EQUD &FFFF0000+reply+replysize
.block
EQUS STRING$(13,CHR$0)
]
NEXT
IF P%>reply PRINT "The code runs into the reply"
END
