<edges xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/edges_file.xsd">
    <edge from="c0r1" id="c0r1-c1r1" numLanes="2" speed="13.88888888888889" to="c1r1"/>
    <edge from="c1r1" id="c1r1-c2r1" numLanes="2" speed="13.88888888888889" to="c2r1"/>
    <edge from="c2r1" id="c2r1-c3r1" numLanes="2" speed="13.88888888888889" to="c3r1"/>
    <edge from="c3r1" id="c3r1-c2r1" numLanes="2" speed="13.88888888888889" to="c2r1"/>
    <edge from="c2r1" id="c2r1-c1r1" numLanes="2" speed="13.88888888888889" to="c1r1"/>
    <edge from="c1r1" id="c1r1-c0r1" numLanes="2" speed="13.88888888888889" to="c0r1"/>
    <edge from="c1r0" id="c1r0-c1r1" numLanes="3" speed="13.88888888888889" to="c1r1"/>
    <edge from="c1r1" id="c1r1-c1r2" numLanes="3" speed="13.88888888888889" to="c1r2"/>
    <edge from="c1r2" id="c1r2-c1r1" numLanes="2" speed="13.88888888888889" to="c1r1"/>
    <edge from="c1r1" id="c1r1-c1r0" numLanes="2" speed="13.88888888888889" to="c1r0"/>
    <edge from="c2r0" id="c2r0-c2r1" numLanes="2" speed="16.666666666666668" to="c2r1"/>
    <edge from="c2r1" id="c2r1-c2r2" numLanes="2" speed="16.666666666666668" to="c2r2"/>
    <edge from="c2r2" id="c2r2-c2r1" numLanes="2" speed="16.666666666666668" to="c2r1"/>
    <edge from="c2r1" id="c2r1-c2r0" numLanes="2" speed="16.666666666666668" to="c2r0"/>
</edges>
