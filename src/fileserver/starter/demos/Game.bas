REM > Game
REM pad=left=Z,right=X,Drop=RETURN
REM Four in a Row. Stations that want a game call out by broadcast. The
REM lower number invites the higher, and then they send each other moves.
MODE 7
call%=&47:invite%=&48:play%=&49
DIM tx% 15,out% 7,rx% 31,in% 31,board%(8,7),height%(7)
!rx%=0:rx%!16=0:them%=0:key%=0:aim%=4
ON ERROR ON ERROR OFF:PROCleave:END
?tx%=8:PROCosword(&13,tx%):me%=tx%?1
REM Stations that called in step would drown each other every time.
R%=RND(-me%*7654321)
VDU 23,1,0;0;0;0;
REM The red keys give their digits, for a touch screen with no keyboard.
*FX 225,48
FOR I%=0 TO 1:PRINT TAB(0,I%)CHR$132 CHR$157 CHR$131 CHR$141"Four in a Row"TAB(26,I%)CHR$135"Station ";me%;:NEXT
PRINT TAB(0,24)CHR$134"1-7, or Z X RETURN, drops. ESC leaves";
PROCaim(0)
REPEAT
  PROCpair:IF them% PROCmatch
UNTIL key%=27
PROCleave
END
:
DEF PROCpair
PROCclear:PROCstatus(135,"Waiting. On another station, type")
PRINT TAB(0,22)SPC 39 TAB(0,22)CHR$135"CHAIN ""$.Demos.Game""";
PROClisten(0,call%,0):PROClisten(1,invite%,0):next%=0
REPEAT
  IF TIME>=next% !tx%=&FFFF0080+256*call%:R%=FNtransmit:next%=TIME+50+RND(50)
  IF FNwaiting(1) them%=FNtake(1):mine%=2 ELSE IF FNwaiting(0) PROCheard(FNtake(0))
  key%=INKEY(0)
UNTIL them% OR key%=27
PROCclose(0):PROCclose(1):PRINT TAB(0,22)SPC 39;
ENDPROC
:
REM Nobody can invite a station while it is inviting somebody else.
DEF PROCheard(S%)
PROClisten(0,call%,0):IF S% MOD 256<me% next%=0:ENDPROC
them%=FNtake(1):IF them% mine%=2:ENDPROC
IF FNsend(S%,invite%,0,20) them%=S%:mine%=1 ELSE PROClisten(1,invite%,0)
ENDPROC
:
REM A message is one byte: 0 still here, 1 to 7 a move, 8 again, 9 goodbye.
DEF PROCmatch
PROClisten(0,play%,them%):first%=2:won%=0:lost%=0:PROCstart:next%=TIME+300
REPEAT
  IF FNwaiting(0) R%=FNtake(0):M%=?in%:PROClisten(0,play%,them%):PROCobey(M%,3-mine%)
  key%=INKEY(0):M%=-1
  IF TIME>next% M%=0
  IF (key% OR 32)=122 PROCaim(-1) ELSE IF (key% OR 32)=120 PROCaim(1)
  IF key%=13 AND turn% key%=48+aim%
  IF key%>48 AND key%<56 AND turn%=mine% M%=key%-48
  IF (key%=32 OR key%=48 OR key%=13) AND turn%=0 M%=8
  IF M%>=0 AND them% PROCtell(M%)
UNTIL them%=0 OR key%=27
PROCclose(0)
IF them%=0 PROCstatus(129,"The other player has left"):key%=INKEY(200)
ENDPROC
:
DEF PROCaim(step%):LOCAL C%:aim%=(aim%+step%+6) MOD 7+1
FOR C%=1 TO 7
  IF C%=aim% PRINT TAB(2+4*C%,2)CHR$130"]";C%;"["; ELSE PRINT TAB(2+4*C%,2)CHR$135" ";C%;" ";
NEXT
ENDPROC
:
DEF PROCtell(M%)
IF FNsend(them%,play%,M%,500) PROCobey(M%,mine%) ELSE them%=0
next%=TIME+300
ENDPROC
:
DEF PROCobey(M%,who%)
IF M%=9 them%=0
IF M%=8 AND turn%=0 PROCstart
IF M%<1 OR M%>7 OR who%<>turn% ENDPROC
IF height%(M%)=6 ENDPROC
C%=M%:H%=height%(C%)+1:height%(C%)=H%:board%(C%,H%)=who%:moves%=moves%+1
PROCdisc(C%,H%,143+2*who%):SOUND 1,-9,60+8*H%,1:turn%=3-who%
IF FNline(1,0) OR FNline(0,1) OR FNline(1,1) OR FNline(1,-1) PROCover(who%):ENDPROC
IF moves%=42 PROCover(0) ELSE PROCturn
ENDPROC
:
DEF PROCstart:PROCclear:first%=3-first%:turn%=first%:moves%=0:PROCturn:ENDPROC
:
DEF PROCturn
PRINT TAB(0,22)CHR$(127+2*mine%)"You ";won%;CHR$(133-2*mine%)"  Station ";them% MOD 256;": ";lost%;
IF turn%=mine% PROCstatus(127+2*turn%,"Your move") ELSE PROCstatus(127+2*turn%,"Their move")
ENDPROC
:
DEF PROCover(who%)
result$="A draw"
IF who%=mine% result$="You win":won%=won%+1 ELSE IF who% result$="They win":lost%=lost%+1
PROCturn:turn%=0:PROCstatus(135,result$+"! SPACE or f0 plays again")
ENDPROC
:
REM Counts both ways from the new disc, and turns a line of four white.
DEF FNline(U%,V%):LOCAL A%,B%,I%
REPEAT A%=A%-1:UNTIL board%(C%+A%*U%,H%+A%*V%)<>who%
REPEAT B%=B%+1:UNTIL board%(C%+B%*U%,H%+B%*V%)<>who%
IF B%-A%<5 THEN =FALSE
FOR I%=A%+1 TO B%-1:PROCdisc(C%+I%*U%,H%+I%*V%,151):NEXT
=TRUE
:
DEF PROCclear
FOR C%=1 TO 7:height%(C%)=0:FOR H%=1 TO 6:board%(C%,H%)=0:PROCdisc(C%,H%,148):NEXT,
ENDPROC
:
DEF PROCdisc(X%,Y%,K%):X%=2+4*X%:Y%=21-3*Y%
VDU 31,X%,Y%,K%,248,252,244,31,X%,Y%+1,K%,255,255,255,31,X%,Y%+2,K%,171,175,167
ENDPROC
:
DEF PROCstatus(K%,text$):PRINT TAB(0,21)CHR$K% text$ SPC(38-LEN text$);:ENDPROC
:
DEF PROClisten(N%,port%,S%)
B%=rx%+16*N%:!B%=&7F00+&10000*port%:B%!3=S%
B%!5=in%+16*N%:B%!9=in%+16*N%+16:PROCosword(&11,B%)
ENDPROC
DEF FNwaiting(N%)=FNosbyte(&33,rx%?(16*N%))>127
DEF PROCclose(N%):IF rx%?(16*N%) R%=FNtake(N%)
ENDPROC
:
REM Reading a block closes it. Gives the sender, or 0 if nothing came.
DEF FNtake(N%):B%=rx%+16*N%:PROCosword(&11,B%):?B%=0
=B%!3 AND &FFFF AND B%?1>127
:
DEF FNsend(S%,port%,byte%,patience%):LOCAL limit%
?out%=byte%:limit%=TIME+patience%
REPEAT ?tx%=&80:tx%?1=port%:tx%!2=S%:tx%!4=out%:tx%!8=out%+1:R%=FNtransmit
UNTIL R%=0 OR TIME>limit%
=R%=0
:
DEF FNtransmit:PROCosword(&10,tx%):IF ?tx%=0 THEN =&40
REPEAT R%=FNosbyte(&32,0):UNTIL R%<128
=R%
:
DEF PROCosword(A%,X%):Y%=X% DIV 256:CALL &FFF1:ENDPROC
DEF FNosbyte(A%,X%):Y%=0:=(USR &FFF4 AND &FF00) DIV 256
:
DEF PROCleave
PROCclose(0):PROCclose(1):IF them% R%=FNsend(them%,play%,9,50)
VDU 26,12,23,1,1;0;0;0;
*FX 225,1
IF ERR<>17 AND key%<>27 REPORT:PRINT " at line ";ERL
ENDPROC
