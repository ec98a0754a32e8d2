/* Unicode has two ways to write most accented letters: as one character, or as
 * a letter and a combining mark.  libc cannot convert between them. */
#ifndef ACCENTS_H
#define ACCENTS_H

#include <wchar.h>

/* For each mark, pairs of a letter without it and the letter with it.  These
 * serve the usual languages in Latin, Greek and Cyrillic script. */
static const struct {
    wchar_t mark;
    const wchar_t *pairs;
} accents[] = {
    {0x300, L"AÀEÈIÌOÒUÙaàeèiìoòuùÜǛüǜЕЀИЍеѐиѝÂẦâầĂẰăằÊỀêềÔỒôồƠỜơờƯỪưừYỲyỳ"},
    {0x301, L"AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźÜǗüǘΑΆΕΈΗΉΙΊ"
            L"ΟΌΥΎΩΏϊΐαάεέηήιίϋΰοόυύωώГЃКЌгѓкќÂẤâấĂẮăắÊẾêếÔỐôốƠỚơớƯỨưứ"},
    {0x302, L"AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷẠẬạậẸỆẹệỌỘọộ"},
    {0x303, L"AÃNÑOÕaãnñoõIĨiĩUŨuũÂẪâẫĂẴăẵEẼeẽÊỄêễÔỖôỗƠỠơỡƯỮưữYỸyỹ"},
    {0x304, L"AĀaāEĒeēIĪiīOŌoōUŪuūÜǕüǖ"},
    {0x306, L"AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуўẠẶạặ"},
    {0x307, L"CĊcċEĖeėGĠgġIİZŻzż"},
    {0x308, L"AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋЕЁІЇеёії"},
    {0x309, L"AẢaảÂẨâẩĂẲăẳEẺeẻÊỂêểIỈiỉOỎoỏÔỔôổƠỞơởUỦuủƯỬưửYỶyỷ"},
    {0x30a, L"AÅaåUŮuů"},
    {0x30b, L"OŐoőUŰuű"},
    {0x30c, L"CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzžAǍaǎIǏiǐOǑoǒUǓuǔÜǙüǚ"},
    {0x31b, L"OƠoơUƯuư"},
    {0x323, L"AẠaạEẸeẹIỊiịOỌoọƠỢơợUỤuụƯỰưựYỴyỵ"},
    {0x326, L"SȘsșTȚtț"},
    {0x327, L"CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţ"},
    {0x328, L"AĄaąEĘeęIĮiįUŲuų"},
};

/* The one character for a letter and a mark, or 0. */
static wchar_t compose(wchar_t letter, wchar_t mark)
{
    for (size_t i = 0; i < sizeof accents / sizeof *accents; i++)
        if (accents[i].mark == mark)
            for (const wchar_t *pair = accents[i].pairs; *pair != 0; pair += 2)
                if (pair[0] == letter)
                    return pair[1];
    return 0;
}

#endif
