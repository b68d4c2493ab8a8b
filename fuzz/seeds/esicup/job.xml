<nesting><name>n</name><problem><boards><piece quantity="1"><component idPolygon="p"/></piece></boards>
<lot><piece id="a" quantity="2"><orientation><enumeration angle="90"/></orientation><component idPolygon="p" type="0" xOffset="1"/></piece></lot></problem>
<polygons><polygon id="p"><lines><segment x0="0" y0="0"/><segment x0="9" y0="0"/><segment x0="9" y0="9"/><segment x0="0" y0="9"/></lines></polygon></polygons></nesting>
