<?xml version="1.0" encoding="UTF-8"?>
<!-- How sumo-gui draws under the overlay: pale roads, and vehicles and text that keep their
     size at any zoom. A mode is a scheme's place in sumo-gui's menu. The product adds an entry
     for each state of a vehicle to the two vehicle schemes. -->
<viewsettings>
    <scheme name="rsu_cosim">
        <opengl dither="0" drawBoundaries="0"/>
        <background backgroundColor="white" showGrid="0"/>
        <edges laneEdgeMode="0" laneShowBorders="0" showLinkDecals="0" showLinkRules="0" showRails="0">
            <colorScheme name="uniform">
                <entry color="184,190,196" name="road"/>
                <entry color="225,229,233" name="sidewalk"/>
                <entry color="225,229,233" name="bike lane"/>
                <entry color="225,229,233" name="green verge"/>
                <entry color="225,229,233" name="waterway"/>
                <entry color="225,229,233" name="railway"/>
                <entry color="184,190,196" name="rails on road"/>
                <entry color="225,229,233" name="no passenger"/>
                <entry color="225,229,233" name="closed"/>
            </colorScheme>
        </edges>
        <!-- With a least size of 0, roads thinner than a pixel would vanish. -->
        <junctions junctionMode="0" junction_minSize="0.001" drawCrossingsAndWalkingareas="0">
            <colorScheme name="uniform">
                <entry color="184,190,196"/>
            </colorScheme>
        </junctions>
        <vehicles vehicleMode="34" vehicleParam="rsu_cosim.state"
                  vehicleScaleMode="14" vehicleScaleParam="rsu_cosim.state"
                  vehicleQuality="0" vehicle_minSize="0" vehicle_constantSize="1" showBlinker="0">
            <colorScheme name="by param (numerical)" interpolated="0"/>
            <scalingScheme name="by param (numerical)" interpolated="0"/>
        </vehicles>
        <additionals add_exaggeration="0"/>
        <pois poi_minSize="0" poiText_show="1" poiTextParam="text" poiText_size="44" poiText_color="29,35,41"/>
        <polys poly_minSize="0"/>
        <legend showSizeLegend="1"/>
    </scheme>
</viewsettings>
