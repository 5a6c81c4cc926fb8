10 REM Run this on stations 101 and 102. Each key appears on the other screen, once.
20 DIM block% 15,in% 15,mine% 1,theirs% 1:?mine%=0:last%=0
30 ?block%=8:PROCosword(&13,block%):them%=101+102-block%?1
40 PROClisten:PRINT "Type to station ";them%
50 REPEAT
60   PROCreceive:key%=INKEY(0):IF key%>31 PROCdeliver(key%)
70 UNTIL FALSE
100 REM A packet is its number and a key. It is sent until it is acknowledged.
110 DEF PROCdeliver(key%):?mine%=?mine%+1:mine%?1=key%
120 REPEAT PROCreceive:UNTIL FNsend=0:ENDPROC
200 REM If only the final ack was lost, the same number comes again.
210 DEF PROCreceive:A%=&33:X%=?in%:IF (USR(&FFF4) AND &8000)=0 ENDPROC
220 PROCosword(&11,in%):IF ?theirs%<>last% last%=?theirs%:VDU theirs%?1
230 PROClisten:ENDPROC
300 DEF PROClisten:?in%=0:in%?1=&7F:in%?2=&55:in%!3=them%
310 in%!5=theirs%:in%!9=theirs%+2:PROCosword(&11,in%):ENDPROC
400 DEF FNsend:REPEAT ?block%=&80:block%?1=&55:block%!2=them%
410   block%!4=mine%:block%!8=mine%+2:PROCosword(&10,block%)
420 UNTIL ?block%<>0
430 A%=&32:REPEAT result%=(USR(&FFF4) AND &FF00) DIV 256:UNTIL result%<&80
440 =result%
500 DEF PROCosword(A%,X%):Y%=X% DIV 256:CALL &FFF1:ENDPROC
