<nodes xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/nodes_file.xsd">
    <node id="c0r1" type="dead_end" x="0.0" y="250.0"/>
    <node id="c1r0" type="dead_end" x="250.0" y="0.0"/>
    <node id="c1r1" type="traffic_light" x="250.0" y="250.0"/>
    <node id="c1r2" type="dead_end" x="250.0" y="500.0"/>
    <node id="c2r0" type="dead_end" x="1250.0" y="0.0"/>
    <node id="c2r1" type="traffic_light" x="1250.0" y="250.0"/>
    <node id="c2r2" type="dead_end" x="1250.0" y="500.0"/>
    <node id="c3r1" type="dead_end" x="1500.0" y="250.0"/>
</nodes>
