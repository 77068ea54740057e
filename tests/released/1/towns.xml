<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Malaga">
    <!-- name: "Málaga" -->
    <coordinates>
     <x>-4.42</x>
     <y>36.72</y>
    </coordinates>
   </node>
   <node id="A_Coruna">
    <!-- name: "A Coruña" -->
    <coordinates>
     <x>-8.41</x>
     <y>43.36</y>
    </coordinates>
   </node>
   <node id="Leon">
    <!-- name: "León" -->
    <coordinates>
     <x>-5.57</x>
     <y>42.6</y>
    </coordinates>
   </node>
  </nodes>
  <links>
   <link id="Coast_road">
    <!-- name: "Coast road" -->
    <source>Malaga</source>
    <target>A_Coruna</target>
    <routingCost>0.5</routingCost>
    <setupCost>7</setupCost>
    <preInstalledModule>
     <capacity>5</capacity>
     <cost>0</cost>
    </preInstalledModule>
    <additionalModules>
     <addModule>
      <capacity>10</capacity>
      <cost>50</cost>
     </addModule>
     <addModule>
      <capacity>40</capacity>
      <cost>120</cost>
     </addModule>
    </additionalModules>
   </link>
   <link id="L2">
    <source>A_Coruna</source>
    <target>Leon</target>
    <setupCost>3</setupCost>
    <additionalModules>
     <addModule>
      <capacity>10</capacity>
      <cost>20</cost>
     </addModule>
    </additionalModules>
   </link>
   <link id="L3">
    <source>Leon</source>
    <target>Malaga</target>
    <setupCost>4</setupCost>
    <additionalModules>
     <addModule>
      <capacity>10</capacity>
      <cost>35</cost>
     </addModule>
    </additionalModules>
   </link>
  </links>
 </networkStructure>
 <demands>
  <demand id="Malaga_Leon">
   <!-- name: "Málaga_León" -->
   <source>Malaga</source>
   <target>Leon</target>
   <demandValue>12.5</demandValue>
  </demand>
  <demand id="A_Coruna_Malaga">
   <!-- name: "A Coruña_Málaga" -->
   <source>A_Coruna</source>
   <target>Malaga</target>
   <demandValue>8</demandValue>
  </demand>
 </demands>
</network>
