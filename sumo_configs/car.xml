<?xml version="1.0" encoding="UTF-8"?>
<!-- The vehicle of generated traffic: SUMO's passenger car, whose drivers differ in speed. -->
<vType id="rsu_cosim_car" vClass="passenger" length="5" accel="2.6" decel="4.5" sigma="0.5" speedDev="0.1"/>
