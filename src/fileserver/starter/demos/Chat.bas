REM > Chat
REM A chat room. Each station calls out by broadcast, so that the others
REM learn of it, and sends its words to each of them in turn.
MODE 7
call%=&43:talk%=&44:most%=40:wide%=70
DIM tx% 15,out% 79,rx% 31,in% 159,peer%(most%)
!rx%=0:rx%!16=0:peers%=0:next%=0:new%=0:line$="":row%=0:key%=0
ON ERROR ON ERROR OFF:PROCleave:END
?tx%=8:PROCosword(&13,tx%):me%=tx%?1
REM Stations that called in step would drown each other every time.
R%=RND(-me%*7654321)
PROCscreen:PROClisten(0):PROClisten(1)
REPEAT
  IF TIME>=next% PROCcall
  PROCpoll:IF new% who%=new%:new%=0:R%=FNsend(who%,"H",50)
  key%=INKEY(0):IF key%>0 PROCkey
UNTIL key%=27
PROCleave
END
:
DEF PROCscreen
FOR I%=0 TO 1:PRINT TAB(0,I%)CHR$132 CHR$157 CHR$131 CHR$141"Econet Chat"TAB(26,I%)CHR$135"Station ";me%;:NEXT
PRINT TAB(0,24)CHR$134"Type, then RETURN. ESCAPE leaves.";
PROCshow(134,"CHAIN ""$.Demos.Chat"" on another")
PROCshow(134,"station, and talk to it.")
ENDPROC
:
DEF PROCshow(colour%,text$)
VDU 28,0,20,39,3,31,0,row%
REPEAT
  cut%=LEN text$
  IF cut%>38 cut%=40:REPEAT cut%=cut%-1:UNTIL MID$(text$,cut%,1)=" " OR cut%=20:IF cut%=20 OR cut%=39 cut%=38
  PRINT CHR$colour% LEFT$(text$,cut%):text$=MID$(text$,cut%+1)
UNTIL text$=""
row%=VPOS:VDU 26:PROCprompt
ENDPROC
:
DEF PROCprompt
PRINT TAB(0,21)CHR$132 CHR$157 CHR$135;peers%+1;" in the room ";
PRINT TAB(0,22)SPC 79 TAB(0,22)">"line$;
ENDPROC
:
DEF PROCkey
IF key%>31 AND key%<127 AND LEN line$<wide% line$=line$+CHR$key%:VDU key%
IF key%=127 AND line$>"" line$=LEFT$(line$,LEN line$-1):VDU key%
IF key%<>13 OR line$="" ENDPROC
said$=line$:line$="":PROCshow(135,STR$me%+": "+said$)
FOR P%=peers% TO 1 STEP -1
  IF P%>0 AND P%<=peers% who%=peer%(P%):IF NOT FNsend(who%,"T"+said$,300) PROCgone(who%)
NEXT
ENDPROC
:
REM Receive block 0 hears calls, and block 1 words.
DEF PROClisten(N%)
B%=rx%+16*N%:!B%=&7F00+&10000*(call%+N%):B%?4=0
B%!5=in%+80*N%:B%!9=in%+80*N%+79:PROCosword(&11,B%)
ENDPROC
:
DEF PROCpoll
IF FNosbyte(&33,?rx%)>127 PROCread(0)
IF FNosbyte(&33,rx%?16)>127 PROCread(1)
ENDPROC
:
DEF PROCread(N%)
B%=rx%+16*N%:PROCosword(&11,B%):from%=B%!3 AND &FFFF
B%=in%+80*N%:B%?79=13:got$=$B%:PROClisten(N%)
IF got$="BYE" PROCgone(from%):ENDPROC
IF FNfind(from%)=0 AND peers%<most% peers%=peers%+1:peer%(peers%)=from%:new%=from%:PROCshow(130,FNname(from%)+" is here")
IF N%=0 OR LEN got$<2 ENDPROC
text$="":FOR I%=2 TO LEN got$:C%=ASC MID$(got$,I%):IF C%<32 OR C%>126 C%=63
text$=text$+CHR$C%:NEXT
PROCshow(ASC MID$("cfeba",from% MOD 5+1)+32,FNname(from%)+": "+text$)
ENDPROC
:
DEF FNname(S%):IF S%<256 THEN =STR$S% ELSE =STR$(S% DIV 256)+"."+STR$(S% MOD 256)
:
DEF FNfind(S%):LOCAL I%:peer%(0)=S%:I%=peers%+1
REPEAT I%=I%-1:UNTIL peer%(I%)=S%
=I%
:
DEF PROCgone(S%):LOCAL I%:I%=FNfind(S%):IF I%=0 ENDPROC
peer%(I%)=peer%(peers%):peers%=peers%-1:PROCshow(129,FNname(S%)+" has left")
ENDPROC
:
REM A broadcast has no acknowledgement, and its 8 bytes lie in the block.
DEF PROCcall:PROCbroadcast("HELLO"):next%=TIME+200+RND(100):ENDPROC
DEF PROCbroadcast(word$):!tx%=&FFFF0080+256*call%:$(tx%+4)=word$:R%=FNtransmit:ENDPROC
:
REM Goes on listening while it tries, as the other end may be doing the same.
DEF FNsend(S%,data$,patience%):LOCAL sent%,limit%
$out%=data$:limit%=TIME+patience%
REPEAT
  ?tx%=&80:tx%?1=talk%:tx%!2=S%:tx%!4=out%:tx%!8=out%+LEN data$+1
  sent%=FNtransmit=0:IF NOT sent% PROCpoll
UNTIL sent% OR TIME>limit% OR FNfind(S%)=0
=sent%
:
DEF FNtransmit:PROCosword(&10,tx%):IF ?tx%=0 THEN =&40
REPEAT R%=FNosbyte(&32,0):UNTIL R%<128
=R%
:
DEF PROCosword(A%,X%):Y%=X% DIV 256:CALL &FFF1:ENDPROC
DEF FNosbyte(A%,X%):Y%=0:=(USR &FFF4 AND &FF00) DIV 256
:
DEF PROCleave
IF ?rx% R%=FNosbyte(&34,?rx%)
IF rx%?16 R%=FNosbyte(&34,rx%?16)
PROCbroadcast("BYE"):VDU 26,12
IF ERR<>17 AND key%<>27 REPORT:PRINT " at line ";ERL
ENDPROC
