<?xml version="1.0" encoding="UTF-8"?>

<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50">

    <location netOffset="0.00,0.00" convBoundary="0.00,0.00,1500.00,500.00" origBoundary="0.00,0.00,1500.00,500.00" projParameter="!"/>

    <edge id=":c1r1_0" function="internal">
        <lane id=":c1r1_0_0" index="0" speed="6.51" length="9.03" shape="245.20,260.40 244.85,257.95 243.80,256.20 242.05,255.15 239.60,254.80"/>
    </edge>
    <edge id=":c1r1_1" function="internal">
        <lane id=":c1r1_1_0" index="0" speed="13.89" length="20.80" shape="245.20,260.40 245.20,239.60"/>
        <lane id=":c1r1_1_1" index="1" speed="13.89" length="20.80" shape="248.40,260.40 248.40,239.60"/>
    </edge>
    <edge id=":c1r1_3" function="internal">
        <lane id=":c1r1_3_0" index="0" speed="9.84" length="4.01" shape="248.40,260.40 249.11,256.45"/>
    </edge>
    <edge id=":c1r1_17" function="internal">
        <lane id=":c1r1_17_0" index="0" speed="9.84" length="17.98" shape="249.11,256.45 249.35,255.15 252.20,251.40 256.95,249.15 263.60,248.40"/>
    </edge>
    <edge id=":c1r1_4" function="internal">
        <lane id=":c1r1_4_0" index="0" speed="6.51" length="9.03" shape="263.60,254.80 261.15,255.15 259.40,256.20 258.35,257.95 258.00,260.40"/>
    </edge>
    <edge id=":c1r1_5" function="internal">
        <lane id=":c1r1_5_0" index="0" speed="13.89" length="24.00" shape="263.60,254.80 239.60,254.80"/>
        <lane id=":c1r1_5_1" index="1" speed="13.89" length="24.00" shape="263.60,251.60 239.60,251.60"/>
    </edge>
    <edge id=":c1r1_7" function="internal">
        <lane id=":c1r1_7_0" index="0" speed="9.84" length="6.30" shape="263.60,251.60 257.34,250.89"/>
    </edge>
    <edge id=":c1r1_18" function="internal">
        <lane id=":c1r1_18_0" index="0" speed="9.84" length="15.70" shape="257.34,250.89 256.95,250.85 252.20,248.60 249.35,244.85 248.40,239.60"/>
    </edge>
    <edge id=":c1r1_8" function="internal">
        <lane id=":c1r1_8_0" index="0" speed="6.51" length="9.03" shape="258.00,239.60 258.35,242.05 259.40,243.80 261.15,244.85 263.60,245.20"/>
    </edge>
    <edge id=":c1r1_9" function="internal">
        <lane id=":c1r1_9_0" index="0" speed="13.89" length="20.80" shape="258.00,239.60 258.00,260.40"/>
        <lane id=":c1r1_9_1" index="1" speed="13.89" length="20.80" shape="254.80,239.60 254.80,260.40"/>
        <lane id=":c1r1_9_2" index="2" speed="13.89" length="20.80" shape="251.60,239.60 251.60,260.40"/>
    </edge>
    <edge id=":c1r1_12" function="internal">
        <lane id=":c1r1_12_0" index="0" speed="9.26" length="5.01" shape="251.60,239.60 250.89,244.56"/>
    </edge>
    <edge id=":c1r1_19" function="internal">
        <lane id=":c1r1_19_0" index="0" speed="9.26" length="14.34" shape="250.89,244.56 250.85,244.85 248.60,248.60 244.85,250.85 239.60,251.60"/>
    </edge>
    <edge id=":c1r1_13" function="internal">
        <lane id=":c1r1_13_0" index="0" speed="6.51" length="9.03" shape="239.60,245.20 242.05,244.85 243.80,243.80 244.85,242.05 245.20,239.60"/>
    </edge>
    <edge id=":c1r1_14" function="internal">
        <lane id=":c1r1_14_0" index="0" speed="13.89" length="24.00" shape="239.60,245.20 263.60,245.20"/>
        <lane id=":c1r1_14_1" index="1" speed="13.89" length="24.00" shape="239.60,248.40 263.60,248.40"/>
    </edge>
    <edge id=":c1r1_16" function="internal">
        <lane id=":c1r1_16_0" index="0" speed="9.26" length="5.01" shape="239.60,248.40 244.56,249.11"/>
    </edge>
    <edge id=":c1r1_20" function="internal">
        <lane id=":c1r1_20_0" index="0" speed="9.26" length="14.34" shape="244.56,249.11 244.85,249.15 248.60,251.40 250.85,255.15 251.60,260.40"/>
    </edge>
    <edge id=":c2r1_0" function="internal">
        <lane id=":c2r1_0_0" index="0" speed="6.51" length="9.03" shape="1245.20,260.40 1244.85,257.95 1243.80,256.20 1242.05,255.15 1239.60,254.80"/>
    </edge>
    <edge id=":c2r1_1" function="internal">
        <lane id=":c2r1_1_0" index="0" speed="16.67" length="20.80" shape="1245.20,260.40 1245.20,239.60"/>
        <lane id=":c2r1_1_1" index="1" speed="16.67" length="20.80" shape="1248.40,260.40 1248.40,239.60"/>
    </edge>
    <edge id=":c2r1_3" function="internal">
        <lane id=":c2r1_3_0" index="0" speed="9.26" length="5.01" shape="1248.40,260.40 1249.11,255.44"/>
    </edge>
    <edge id=":c2r1_16" function="internal">
        <lane id=":c2r1_16_0" index="0" speed="9.26" length="14.34" shape="1249.11,255.44 1249.15,255.15 1251.40,251.40 1255.15,249.15 1260.40,248.40"/>
    </edge>
    <edge id=":c2r1_4" function="internal">
        <lane id=":c2r1_4_0" index="0" speed="6.51" length="9.03" shape="1260.40,254.80 1257.95,255.15 1256.20,256.20 1255.15,257.95 1254.80,260.40"/>
    </edge>
    <edge id=":c2r1_5" function="internal">
        <lane id=":c2r1_5_0" index="0" speed="13.89" length="20.80" shape="1260.40,254.80 1239.60,254.80"/>
        <lane id=":c2r1_5_1" index="1" speed="13.89" length="20.80" shape="1260.40,251.60 1239.60,251.60"/>
    </edge>
    <edge id=":c2r1_7" function="internal">
        <lane id=":c2r1_7_0" index="0" speed="9.26" length="5.01" shape="1260.40,251.60 1255.44,250.89"/>
    </edge>
    <edge id=":c2r1_17" function="internal">
        <lane id=":c2r1_17_0" index="0" speed="9.26" length="14.34" shape="1255.44,250.89 1255.15,250.85 1251.40,248.60 1249.15,244.85 1248.40,239.60"/>
    </edge>
    <edge id=":c2r1_8" function="internal">
        <lane id=":c2r1_8_0" index="0" speed="6.51" length="9.03" shape="1254.80,239.60 1255.15,242.05 1256.20,243.80 1257.95,244.85 1260.40,245.20"/>
    </edge>
    <edge id=":c2r1_9" function="internal">
        <lane id=":c2r1_9_0" index="0" speed="16.67" length="20.80" shape="1254.80,239.60 1254.80,260.40"/>
        <lane id=":c2r1_9_1" index="1" speed="16.67" length="20.80" shape="1251.60,239.60 1251.60,260.40"/>
    </edge>
    <edge id=":c2r1_11" function="internal">
        <lane id=":c2r1_11_0" index="0" speed="9.26" length="5.01" shape="1251.60,239.60 1250.89,244.56"/>
    </edge>
    <edge id=":c2r1_18" function="internal">
        <lane id=":c2r1_18_0" index="0" speed="9.26" length="14.34" shape="1250.89,244.56 1250.85,244.85 1248.60,248.60 1244.85,250.85 1239.60,251.60"/>
    </edge>
    <edge id=":c2r1_12" function="internal">
        <lane id=":c2r1_12_0" index="0" speed="6.51" length="9.03" shape="1239.60,245.20 1242.05,244.85 1243.80,243.80 1244.85,242.05 1245.20,239.60"/>
    </edge>
    <edge id=":c2r1_13" function="internal">
        <lane id=":c2r1_13_0" index="0" speed="13.89" length="20.80" shape="1239.60,245.20 1260.40,245.20"/>
        <lane id=":c2r1_13_1" index="1" speed="13.89" length="20.80" shape="1239.60,248.40 1260.40,248.40"/>
    </edge>
    <edge id=":c2r1_15" function="internal">
        <lane id=":c2r1_15_0" index="0" speed="9.26" length="5.01" shape="1239.60,248.40 1244.56,249.11"/>
    </edge>
    <edge id=":c2r1_19" function="internal">
        <lane id=":c2r1_19_0" index="0" speed="9.26" length="14.34" shape="1244.56,249.11 1244.85,249.15 1248.60,251.40 1250.85,255.15 1251.60,260.40"/>
    </edge>

    <edge id="c0r1-c1r1" from="c0r1" to="c1r1" priority="-1">
        <lane id="c0r1-c1r1_0" index="0" speed="13.89" length="239.60" shape="0.00,245.20 239.60,245.20"/>
        <lane id="c0r1-c1r1_1" index="1" speed="13.89" length="239.60" shape="0.00,248.40 239.60,248.40"/>
    </edge>
    <edge id="c1r0-c1r1" from="c1r0" to="c1r1" priority="-1">
        <lane id="c1r0-c1r1_0" index="0" speed="13.89" length="239.60" shape="258.00,0.00 258.00,239.60"/>
        <lane id="c1r0-c1r1_1" index="1" speed="13.89" length="239.60" shape="254.80,0.00 254.80,239.60"/>
        <lane id="c1r0-c1r1_2" index="2" speed="13.89" length="239.60" shape="251.60,0.00 251.60,239.60"/>
    </edge>
    <edge id="c1r1-c0r1" from="c1r1" to="c0r1" priority="-1">
        <lane id="c1r1-c0r1_0" index="0" speed="13.89" length="239.60" shape="239.60,254.80 0.00,254.80"/>
        <lane id="c1r1-c0r1_1" index="1" speed="13.89" length="239.60" shape="239.60,251.60 0.00,251.60"/>
    </edge>
    <edge id="c1r1-c1r0" from="c1r1" to="c1r0" priority="-1">
        <lane id="c1r1-c1r0_0" index="0" speed="13.89" length="239.60" shape="245.20,239.60 245.20,0.00"/>
        <lane id="c1r1-c1r0_1" index="1" speed="13.89" length="239.60" shape="248.40,239.60 248.40,0.00"/>
    </edge>
    <edge id="c1r1-c1r2" from="c1r1" to="c1r2" priority="-1">
        <lane id="c1r1-c1r2_0" index="0" speed="13.89" length="239.60" shape="258.00,260.40 258.00,500.00"/>
        <lane id="c1r1-c1r2_1" index="1" speed="13.89" length="239.60" shape="254.80,260.40 254.80,500.00"/>
        <lane id="c1r1-c1r2_2" index="2" speed="13.89" length="239.60" shape="251.60,260.40 251.60,500.00"/>
    </edge>
    <edge id="c1r1-c2r1" from="c1r1" to="c2r1" priority="-1">
        <lane id="c1r1-c2r1_0" index="0" speed="13.89" length="976.00" shape="263.60,245.20 1239.60,245.20"/>
        <lane id="c1r1-c2r1_1" index="1" speed="13.89" length="976.00" shape="263.60,248.40 1239.60,248.40"/>
    </edge>
    <edge id="c1r2-c1r1" from="c1r2" to="c1r1" priority="-1">
        <lane id="c1r2-c1r1_0" index="0" speed="13.89" length="239.60" shape="245.20,500.00 245.20,260.40"/>
        <lane id="c1r2-c1r1_1" index="1" speed="13.89" length="239.60" shape="248.40,500.00 248.40,260.40"/>
    </edge>
    <edge id="c2r0-c2r1" from="c2r0" to="c2r1" priority="-1">
        <lane id="c2r0-c2r1_0" index="0" speed="16.67" length="239.60" shape="1254.80,0.00 1254.80,239.60"/>
        <lane id="c2r0-c2r1_1" index="1" speed="16.67" length="239.60" shape="1251.60,0.00 1251.60,239.60"/>
    </edge>
    <edge id="c2r1-c1r1" from="c2r1" to="c1r1" priority="-1">
        <lane id="c2r1-c1r1_0" index="0" speed="13.89" length="976.00" shape="1239.60,254.80 263.60,254.80"/>
        <lane id="c2r1-c1r1_1" index="1" speed="13.89" length="976.00" shape="1239.60,251.60 263.60,251.60"/>
    </edge>
    <edge id="c2r1-c2r0" from="c2r1" to="c2r0" priority="-1">
        <lane id="c2r1-c2r0_0" index="0" speed="16.67" length="239.60" shape="1245.20,239.60 1245.20,0.00"/>
        <lane id="c2r1-c2r0_1" index="1" speed="16.67" length="239.60" shape="1248.40,239.60 1248.40,0.00"/>
    </edge>
    <edge id="c2r1-c2r2" from="c2r1" to="c2r2" priority="-1">
        <lane id="c2r1-c2r2_0" index="0" speed="16.67" length="239.60" shape="1254.80,260.40 1254.80,500.00"/>
        <lane id="c2r1-c2r2_1" index="1" speed="16.67" length="239.60" shape="1251.60,260.40 1251.60,500.00"/>
    </edge>
    <edge id="c2r1-c3r1" from="c2r1" to="c3r1" priority="-1">
        <lane id="c2r1-c3r1_0" index="0" speed="13.89" length="239.60" shape="1260.40,245.20 1500.00,245.20"/>
        <lane id="c2r1-c3r1_1" index="1" speed="13.89" length="239.60" shape="1260.40,248.40 1500.00,248.40"/>
    </edge>
    <edge id="c2r2-c2r1" from="c2r2" to="c2r1" priority="-1">
        <lane id="c2r2-c2r1_0" index="0" speed="16.67" length="239.60" shape="1245.20,500.00 1245.20,260.40"/>
        <lane id="c2r2-c2r1_1" index="1" speed="16.67" length="239.60" shape="1248.40,500.00 1248.40,260.40"/>
    </edge>
    <edge id="c3r1-c2r1" from="c3r1" to="c2r1" priority="-1">
        <lane id="c3r1-c2r1_0" index="0" speed="13.89" length="239.60" shape="1500.00,254.80 1260.40,254.80"/>
        <lane id="c3r1-c2r1_1" index="1" speed="13.89" length="239.60" shape="1500.00,251.60 1260.40,251.60"/>
    </edge>

    <tlLogic id="c1r1" type="static" programID="0" offset="0">
        <phase duration="42" state="GGGgrrrrGGGGgrrrr"/>
        <phase duration="3"  state="yyyyrrrryyyyyrrrr"/>
        <phase duration="42" state="rrrrGGGgrrrrrGGGg"/>
        <phase duration="3"  state="rrrryyyyrrrrryyyy"/>
    </tlLogic>
    <tlLogic id="c2r1" type="static" programID="0" offset="0">
        <phase duration="41" state="GGGgrrrrGGGgrrrr"/>
        <phase duration="4"  state="yyyyrrrryyyyrrrr"/>
        <phase duration="41" state="rrrrGGGgrrrrGGGg"/>
        <phase duration="4"  state="rrrryyyyrrrryyyy"/>
    </tlLogic>

    <junction id="c0r1" type="dead_end" x="0.00" y="250.00" incLanes="c1r1-c0r1_0 c1r1-c0r1_1" intLanes="" shape="0.00,250.00 0.00,256.40 0.00,250.00"/>
    <junction id="c1r0" type="dead_end" x="250.00" y="0.00" incLanes="c1r1-c1r0_0 c1r1-c1r0_1" intLanes="" shape="250.00,0.00 243.60,0.00 250.00,0.00"/>
    <junction id="c1r1" type="traffic_light" x="250.00" y="250.00" incLanes="c1r2-c1r1_0 c1r2-c1r1_1 c2r1-c1r1_0 c2r1-c1r1_1 c1r0-c1r1_0 c1r0-c1r1_1 c1r0-c1r1_2 c0r1-c1r1_0 c0r1-c1r1_1" intLanes=":c1r1_0_0 :c1r1_1_0 :c1r1_1_1 :c1r1_17_0 :c1r1_4_0 :c1r1_5_0 :c1r1_5_1 :c1r1_18_0 :c1r1_8_0 :c1r1_9_0 :c1r1_9_1 :c1r1_9_2 :c1r1_19_0 :c1r1_13_0 :c1r1_14_0 :c1r1_14_1 :c1r1_20_0" shape="243.60,260.40 259.60,260.40 260.04,258.18 260.60,257.40 261.38,256.84 262.38,256.51 263.60,256.40 263.60,243.60 261.38,243.16 260.60,242.60 260.04,241.82 259.71,240.82 259.60,239.60 243.60,239.60 243.16,241.82 242.60,242.60 241.82,243.16 240.82,243.49 239.60,243.60 239.60,256.40 241.82,256.84 242.60,257.40 243.16,258.18 243.49,259.18">
        <request index="0"  response="00000000000000000" foes="00000000001100000" cont="0"/>
        <request index="1"  response="10000000000000000" foes="11111000011100000" cont="0"/>
        <request index="2"  response="10000000010000000" foes="11111000011100000" cont="0"/>
        <request index="3"  response="10000111010000000" foes="11100111011100000" cont="1"/>
        <request index="4"  response="00000111000000000" foes="00000111000000000" cont="0"/>
        <request index="5"  response="00001111000001111" foes="10001111000001111" cont="0"/>
        <request index="6"  response="00001111000001111" foes="10001111000001111" cont="0"/>
        <request index="7"  response="01101111000001110" foes="01101111000001110" cont="1"/>
        <request index="8"  response="00000000000000000" foes="01100000000000000" cont="0"/>
        <request index="9"  response="00000000010000000" foes="11100000011111000" cont="0"/>
        <request index="10" response="00000000010000000" foes="11100000011111000" cont="0"/>
        <request index="11" response="10000000010000000" foes="11100000011111000" cont="0"/>
        <request index="12" response="10000000010000110" foes="11100000011100110" cont="1"/>
        <request index="13" response="00000000000000110" foes="00000000000000110" cont="0"/>
        <request index="14" response="00001111100001110" foes="00001111110001110" cont="0"/>
        <request index="15" response="00001111100001110" foes="00001111110001110" cont="0"/>
        <request index="16" response="00001111001101110" foes="00001111001101110" cont="1"/>
    </junction>
    <junction id="c1r2" type="dead_end" x="250.00" y="500.00" incLanes="c1r1-c1r2_0 c1r1-c1r2_1 c1r1-c1r2_2" intLanes="" shape="250.00,500.00 259.60,500.00 250.00,500.00"/>
    <junction id="c2r0" type="dead_end" x="1250.00" y="0.00" incLanes="c2r1-c2r0_0 c2r1-c2r0_1" intLanes="" shape="1250.00,0.00 1243.60,0.00 1250.00,0.00"/>
    <junction id="c2r1" type="traffic_light" x="1250.00" y="250.00" incLanes="c2r2-c2r1_0 c2r2-c2r1_1 c3r1-c2r1_0 c3r1-c2r1_1 c2r0-c2r1_0 c2r0-c2r1_1 c1r1-c2r1_0 c1r1-c2r1_1" intLanes=":c2r1_0_0 :c2r1_1_0 :c2r1_1_1 :c2r1_16_0 :c2r1_4_0 :c2r1_5_0 :c2r1_5_1 :c2r1_17_0 :c2r1_8_0 :c2r1_9_0 :c2r1_9_1 :c2r1_18_0 :c2r1_12_0 :c2r1_13_0 :c2r1_13_1 :c2r1_19_0" shape="1243.60,260.40 1256.40,260.40 1256.84,258.18 1257.40,257.40 1258.18,256.84 1259.18,256.51 1260.40,256.40 1260.40,243.60 1258.18,243.16 1257.40,242.60 1256.84,241.82 1256.51,240.82 1256.40,239.60 1243.60,239.60 1243.16,241.82 1242.60,242.60 1241.82,243.16 1240.82,243.49 1239.60,243.60 1239.60,256.40 1241.82,256.84 1242.60,257.40 1243.16,258.18 1243.49,259.18">
        <request index="0"  response="0000000000000000" foes="0000000001100000" cont="0"/>
        <request index="1"  response="1000000000000000" foes="1111100011100000" cont="0"/>
        <request index="2"  response="1000000010000000" foes="1111100011100000" cont="0"/>
        <request index="3"  response="1000011010000000" foes="1110011011100000" cont="1"/>
        <request index="4"  response="0000011000000000" foes="0000011000000000" cont="0"/>
        <request index="5"  response="0000111000001111" foes="1000111000001111" cont="0"/>
        <request index="6"  response="0000111000001111" foes="1000111000001111" cont="0"/>
        <request index="7"  response="0110111000001110" foes="0110111000001110" cont="1"/>
        <request index="8"  response="0000000000000000" foes="0110000000000000" cont="0"/>
        <request index="9"  response="0000000010000000" foes="1110000011111000" cont="0"/>
        <request index="10" response="1000000010000000" foes="1110000011111000" cont="0"/>
        <request index="11" response="1000000010000110" foes="1110000011100110" cont="1"/>
        <request index="12" response="0000000000000110" foes="0000000000000110" cont="0"/>
        <request index="13" response="0000111100001110" foes="0000111110001110" cont="0"/>
        <request index="14" response="0000111100001110" foes="0000111110001110" cont="0"/>
        <request index="15" response="0000111001101110" foes="0000111001101110" cont="1"/>
    </junction>
    <junction id="c2r2" type="dead_end" x="1250.00" y="500.00" incLanes="c2r1-c2r2_0 c2r1-c2r2_1" intLanes="" shape="1250.00,500.00 1256.40,500.00 1250.00,500.00"/>
    <junction id="c3r1" type="dead_end" x="1500.00" y="250.00" incLanes="c2r1-c3r1_0 c2r1-c3r1_1" intLanes="" shape="1500.00,250.00 1500.00,243.60 1500.00,250.00"/>

    <junction id=":c1r1_17_0" type="internal" x="249.11" y="256.45" incLanes=":c1r1_3_0 c1r0-c1r1_0 c1r0-c1r1_1 c1r0-c1r1_2" intLanes=":c1r1_5_0 :c1r1_5_1 :c1r1_7_0 :c1r1_8_0 :c1r1_9_0 :c1r1_9_1 :c1r1_9_2 :c1r1_14_0 :c1r1_14_1 :c1r1_16_0"/>
    <junction id=":c1r1_18_0" type="internal" x="257.34" y="250.89" incLanes=":c1r1_7_0 c0r1-c1r1_0 c0r1-c1r1_1" intLanes=":c1r1_1_0 :c1r1_1_1 :c1r1_3_0 :c1r1_9_0 :c1r1_9_1 :c1r1_9_2 :c1r1_12_0 :c1r1_13_0 :c1r1_14_0 :c1r1_14_1"/>
    <junction id=":c1r1_19_0" type="internal" x="250.89" y="244.56" incLanes=":c1r1_12_0 c1r2-c1r1_0 c1r2-c1r1_1" intLanes=":c1r1_0_0 :c1r1_1_0 :c1r1_1_1 :c1r1_5_0 :c1r1_5_1 :c1r1_7_0 :c1r1_14_0 :c1r1_14_1 :c1r1_16_0"/>
    <junction id=":c1r1_20_0" type="internal" x="244.56" y="249.11" incLanes=":c1r1_16_0 c2r1-c1r1_0 c2r1-c1r1_1" intLanes=":c1r1_1_0 :c1r1_1_1 :c1r1_3_0 :c1r1_4_0 :c1r1_5_0 :c1r1_5_1 :c1r1_9_0 :c1r1_9_1 :c1r1_9_2 :c1r1_12_0"/>
    <junction id=":c2r1_16_0" type="internal" x="1249.11" y="255.44" incLanes=":c2r1_3_0 c2r0-c2r1_0 c2r0-c2r1_1" intLanes=":c2r1_5_0 :c2r1_5_1 :c2r1_7_0 :c2r1_8_0 :c2r1_9_0 :c2r1_9_1 :c2r1_13_0 :c2r1_13_1 :c2r1_15_0"/>
    <junction id=":c2r1_17_0" type="internal" x="1255.44" y="250.89" incLanes=":c2r1_7_0 c1r1-c2r1_0 c1r1-c2r1_1" intLanes=":c2r1_1_0 :c2r1_1_1 :c2r1_3_0 :c2r1_9_0 :c2r1_9_1 :c2r1_11_0 :c2r1_12_0 :c2r1_13_0 :c2r1_13_1"/>
    <junction id=":c2r1_18_0" type="internal" x="1250.89" y="244.56" incLanes=":c2r1_11_0 c2r2-c2r1_0 c2r2-c2r1_1" intLanes=":c2r1_0_0 :c2r1_1_0 :c2r1_1_1 :c2r1_5_0 :c2r1_5_1 :c2r1_7_0 :c2r1_13_0 :c2r1_13_1 :c2r1_15_0"/>
    <junction id=":c2r1_19_0" type="internal" x="1244.56" y="249.11" incLanes=":c2r1_15_0 c3r1-c2r1_0 c3r1-c2r1_1" intLanes=":c2r1_1_0 :c2r1_1_1 :c2r1_3_0 :c2r1_4_0 :c2r1_5_0 :c2r1_5_1 :c2r1_9_0 :c2r1_9_1 :c2r1_11_0"/>

    <connection from="c0r1-c1r1" to="c1r1-c1r0" fromLane="0" toLane="0" via=":c1r1_13_0" tl="c1r1" linkIndex="13" dir="r" state="o"/>
    <connection from="c0r1-c1r1" to="c1r1-c2r1" fromLane="0" toLane="0" via=":c1r1_14_0" tl="c1r1" linkIndex="14" dir="s" state="o"/>
    <connection from="c0r1-c1r1" to="c1r1-c2r1" fromLane="1" toLane="1" via=":c1r1_14_1" tl="c1r1" linkIndex="15" dir="s" state="o"/>
    <connection from="c0r1-c1r1" to="c1r1-c1r2" fromLane="1" toLane="2" via=":c1r1_16_0" tl="c1r1" linkIndex="16" dir="l" state="o"/>
    <connection from="c1r0-c1r1" to="c1r1-c2r1" fromLane="0" toLane="0" via=":c1r1_8_0" tl="c1r1" linkIndex="8" dir="r" state="O"/>
    <connection from="c1r0-c1r1" to="c1r1-c1r2" fromLane="0" toLane="0" via=":c1r1_9_0" tl="c1r1" linkIndex="9" dir="s" state="O"/>
    <connection from="c1r0-c1r1" to="c1r1-c1r2" fromLane="1" toLane="1" via=":c1r1_9_1" tl="c1r1" linkIndex="10" dir="s" state="O"/>
    <connection from="c1r0-c1r1" to="c1r1-c1r2" fromLane="2" toLane="2" via=":c1r1_9_2" tl="c1r1" linkIndex="11" dir="s" state="O"/>
    <connection from="c1r0-c1r1" to="c1r1-c0r1" fromLane="2" toLane="1" via=":c1r1_12_0" tl="c1r1" linkIndex="12" dir="l" state="o"/>
    <connection from="c1r1-c2r1" to="c2r1-c2r0" fromLane="0" toLane="0" via=":c2r1_12_0" tl="c2r1" linkIndex="12" dir="r" state="o"/>
    <connection from="c1r1-c2r1" to="c2r1-c3r1" fromLane="0" toLane="0" via=":c2r1_13_0" tl="c2r1" linkIndex="13" dir="s" state="o"/>
    <connection from="c1r1-c2r1" to="c2r1-c3r1" fromLane="1" toLane="1" via=":c2r1_13_1" tl="c2r1" linkIndex="14" dir="s" state="o"/>
    <connection from="c1r1-c2r1" to="c2r1-c2r2" fromLane="1" toLane="1" via=":c2r1_15_0" tl="c2r1" linkIndex="15" dir="l" state="o"/>
    <connection from="c1r2-c1r1" to="c1r1-c0r1" fromLane="0" toLane="0" via=":c1r1_0_0" tl="c1r1" linkIndex="0" dir="r" state="O"/>
    <connection from="c1r2-c1r1" to="c1r1-c1r0" fromLane="0" toLane="0" via=":c1r1_1_0" tl="c1r1" linkIndex="1" dir="s" state="O"/>
    <connection from="c1r2-c1r1" to="c1r1-c1r0" fromLane="1" toLane="1" via=":c1r1_1_1" tl="c1r1" linkIndex="2" dir="s" state="O"/>
    <connection from="c1r2-c1r1" to="c1r1-c2r1" fromLane="1" toLane="1" via=":c1r1_3_0" tl="c1r1" linkIndex="3" dir="l" state="o"/>
    <connection from="c2r0-c2r1" to="c2r1-c3r1" fromLane="0" toLane="0" via=":c2r1_8_0" tl="c2r1" linkIndex="8" dir="r" state="O"/>
    <connection from="c2r0-c2r1" to="c2r1-c2r2" fromLane="0" toLane="0" via=":c2r1_9_0" tl="c2r1" linkIndex="9" dir="s" state="O"/>
    <connection from="c2r0-c2r1" to="c2r1-c2r2" fromLane="1" toLane="1" via=":c2r1_9_1" tl="c2r1" linkIndex="10" dir="s" state="O"/>
    <connection from="c2r0-c2r1" to="c2r1-c1r1" fromLane="1" toLane="1" via=":c2r1_11_0" tl="c2r1" linkIndex="11" dir="l" state="o"/>
    <connection from="c2r1-c1r1" to="c1r1-c1r2" fromLane="0" toLane="0" via=":c1r1_4_0" tl="c1r1" linkIndex="4" dir="r" state="o"/>
    <connection from="c2r1-c1r1" to="c1r1-c0r1" fromLane="0" toLane="0" via=":c1r1_5_0" tl="c1r1" linkIndex="5" dir="s" state="o"/>
    <connection from="c2r1-c1r1" to="c1r1-c0r1" fromLane="1" toLane="1" via=":c1r1_5_1" tl="c1r1" linkIndex="6" dir="s" state="o"/>
    <connection from="c2r1-c1r1" to="c1r1-c1r0" fromLane="1" toLane="1" via=":c1r1_7_0" tl="c1r1" linkIndex="7" dir="l" state="o"/>
    <connection from="c2r2-c2r1" to="c2r1-c1r1" fromLane="0" toLane="0" via=":c2r1_0_0" tl="c2r1" linkIndex="0" dir="r" state="O"/>
    <connection from="c2r2-c2r1" to="c2r1-c2r0" fromLane="0" toLane="0" via=":c2r1_1_0" tl="c2r1" linkIndex="1" dir="s" state="O"/>
    <connection from="c2r2-c2r1" to="c2r1-c2r0" fromLane="1" toLane="1" via=":c2r1_1_1" tl="c2r1" linkIndex="2" dir="s" state="O"/>
    <connection from="c2r2-c2r1" to="c2r1-c3r1" fromLane="1" toLane="1" via=":c2r1_3_0" tl="c2r1" linkIndex="3" dir="l" state="o"/>
    <connection from="c3r1-c2r1" to="c2r1-c2r2" fromLane="0" toLane="0" via=":c2r1_4_0" tl="c2r1" linkIndex="4" dir="r" state="o"/>
    <connection from="c3r1-c2r1" to="c2r1-c1r1" fromLane="0" toLane="0" via=":c2r1_5_0" tl="c2r1" linkIndex="5" dir="s" state="o"/>
    <connection from="c3r1-c2r1" to="c2r1-c1r1" fromLane="1" toLane="1" via=":c2r1_5_1" tl="c2r1" linkIndex="6" dir="s" state="o"/>
    <connection from="c3r1-c2r1" to="c2r1-c2r0" fromLane="1" toLane="1" via=":c2r1_7_0" tl="c2r1" linkIndex="7" dir="l" state="o"/>

    <connection from=":c1r1_0" to="c1r1-c0r1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c1r1_1" to="c1r1-c1r0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c1r1_1" to="c1r1-c1r0" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":c1r1_3" to="c1r1-c2r1" fromLane="0" toLane="1" via=":c1r1_17_0" dir="l" state="m"/>
    <connection from=":c1r1_17" to="c1r1-c2r1" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":c1r1_4" to="c1r1-c1r2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c1r1_5" to="c1r1-c0r1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c1r1_5" to="c1r1-c0r1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":c1r1_7" to="c1r1-c1r0" fromLane="0" toLane="1" via=":c1r1_18_0" dir="l" state="m"/>
    <connection from=":c1r1_18" to="c1r1-c1r0" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":c1r1_8" to="c1r1-c2r1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c1r1_9" to="c1r1-c1r2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c1r1_9" to="c1r1-c1r2" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":c1r1_9" to="c1r1-c1r2" fromLane="2" toLane="2" dir="s" state="M"/>
    <connection from=":c1r1_12" to="c1r1-c0r1" fromLane="0" toLane="1" via=":c1r1_19_0" dir="l" state="m"/>
    <connection from=":c1r1_19" to="c1r1-c0r1" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":c1r1_13" to="c1r1-c1r0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c1r1_14" to="c1r1-c2r1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c1r1_14" to="c1r1-c2r1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":c1r1_16" to="c1r1-c1r2" fromLane="0" toLane="2" via=":c1r1_20_0" dir="l" state="m"/>
    <connection from=":c1r1_20" to="c1r1-c1r2" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":c2r1_0" to="c2r1-c1r1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c2r1_1" to="c2r1-c2r0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c2r1_1" to="c2r1-c2r0" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":c2r1_3" to="c2r1-c3r1" fromLane="0" toLane="1" via=":c2r1_16_0" dir="l" state="m"/>
    <connection from=":c2r1_16" to="c2r1-c3r1" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":c2r1_4" to="c2r1-c2r2" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c2r1_5" to="c2r1-c1r1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c2r1_5" to="c2r1-c1r1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":c2r1_7" to="c2r1-c2r0" fromLane="0" toLane="1" via=":c2r1_17_0" dir="l" state="m"/>
    <connection from=":c2r1_17" to="c2r1-c2r0" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":c2r1_8" to="c2r1-c3r1" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c2r1_9" to="c2r1-c2r2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c2r1_9" to="c2r1-c2r2" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":c2r1_11" to="c2r1-c1r1" fromLane="0" toLane="1" via=":c2r1_18_0" dir="l" state="m"/>
    <connection from=":c2r1_18" to="c2r1-c1r1" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":c2r1_12" to="c2r1-c2r0" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c2r1_13" to="c2r1-c3r1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c2r1_13" to="c2r1-c3r1" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":c2r1_15" to="c2r1-c2r2" fromLane="0" toLane="1" via=":c2r1_19_0" dir="l" state="m"/>
    <connection from=":c2r1_19" to="c2r1-c2r2" fromLane="0" toLane="1" dir="l" state="M"/>

</net>
