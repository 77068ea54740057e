<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="N0">
   </node>
   <node id="N1">
   </node>
   <node id="N2">
   </node>
   <node id="N3">
   </node>
  </nodes>
  <links>
   <link id="L0">
    <source>N0</source>
    <target>N1</target>
    <preInstalledModule>
     <capacity>19.712</capacity>
     <cost>0</cost>
    </preInstalledModule>
    <additionalModules>
     <addModule>
      <capacity>9.515</capacity>
      <cost>22.703</cost>
     </addModule>
    </additionalModules>
   </link>
   <link id="L1">
    <source>N1</source>
    <target>N2</target>
    <routingCost>1.2</routingCost>
    <setupCost>28.958</setupCost>
    <additionalModules>
     <addModule>
      <capacity>27.72</capacity>
      <cost>137.217</cost>
     </addModule>
     <addModule>
      <capacity>7.966</capacity>
      <cost>45.19</cost>
     </addModule>
    </additionalModules>
   </link>
   <link id="L2">
    <source>N2</source>
    <target>N3</target>
    <routingCost>0.655</routingCost>
    <setupCost>35.906</setupCost>
    <preInstalledModule>
     <capacity>5.462</capacity>
     <cost>10.731</cost>
    </preInstalledModule>
    <additionalModules>
     <addModule>
      <capacity>7.32</capacity>
      <cost>29.09</cost>
     </addModule>
     <addModule>
      <capacity>7.428</capacity>
      <cost>32.04</cost>
     </addModule>
    </additionalModules>
   </link>
   <link id="L3">
    <source>N3</source>
    <target>N0</target>
    <setupCost>102.631</setupCost>
    <additionalModules>
     <addModule>
      <capacity>34.144</capacity>
      <cost>123.482</cost>
     </addModule>
     <addModule>
      <capacity>19.33</capacity>
      <cost>64.539</cost>
     </addModule>
     <addModule>
      <capacity>13.099</capacity>
      <cost>50.043</cost>
     </addModule>
     <addModule>
      <capacity>2000</capacity>
      <cost>2283.129</cost>
     </addModule>
    </additionalModules>
   </link>
   <link id="L4">
    <source>N3</source>
    <target>N2</target>
    <routingCost>2.01</routingCost>
    <setupCost>72.024</setupCost>
    <additionalModules>
     <addModule>
      <capacity>6.604</capacity>
      <cost>22.567</cost>
     </addModule>
     <addModule>
      <capacity>0.05</capacity>
      <cost>0.57</cost>
     </addModule>
    </additionalModules>
   </link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D0">
   <source>N3</source>
   <target>N1</target>
   <demandValue>3</demandValue>
   <maxPathLength>3</maxPathLength>
   <admissiblePaths>
    <admissiblePath id="P0">
     <linkId>L0</linkId>
     <linkId>L3</linkId>
    </admissiblePath>
    <admissiblePath id="P1">
     <linkId>L1</linkId>
     <linkId>L2</linkId>
    </admissiblePath>
    <admissiblePath id="P2">
     <linkId>L4</linkId>
     <linkId>L1</linkId>
    </admissiblePath>
   </admissiblePaths>
  </demand>
  <demand id="D1">
   <source>N2</source>
   <target>N1</target>
   <demandValue>8</demandValue>
   <admissiblePaths>
    <admissiblePath id="P0">
     <linkId>L0</linkId>
     <linkId>L3</linkId>
     <linkId>L2</linkId>
    </admissiblePath>
    <admissiblePath id="P1">
     <linkId>L4</linkId>
     <linkId>L3</linkId>
     <linkId>L0</linkId>
    </admissiblePath>
    <admissiblePath id="P2">
     <linkId>L1</linkId>
    </admissiblePath>
   </admissiblePaths>
  </demand>
 </demands>
</network>
