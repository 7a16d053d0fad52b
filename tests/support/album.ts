/** Four seconds in two tracks, the second with a gap and a further index. */
export const SHEET = `REM GENRE Folk
REM DATE 1999
REM COMMENT "Side by side"
CATALOG 0123456789012
PERFORMER "Various"
TITLE "Long Player"
FILE "in.wav" WAVE
  TRACK 01 AUDIO
    TITLE "One"
    PERFORMER "Ann"
    SONGWRITER "Cy"
    ISRC XXA019900001
    FLAGS DCP
    INDEX 01 00:00:00
  TRACK 02 AUDIO
    TITLE "Two"
    PERFORMER "Bob"
    INDEX 00 00:01:00
    INDEX 01 00:02:00
    INDEX 02 00:03:00
`;
