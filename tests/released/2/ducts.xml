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
   <node id="Leon">
    <!-- name: "León" -->
    <coordinates>
     <x>-5.57</x>
     <y>42.6</y>
    </coordinates>
   </node>
   <node id="Vigo">
    <coordinates>
     <x>-8.72</x>
     <y>42.24</y>
    </coordinates>
   </node>
   <node id="Porto">
    <coordinates>
     <x>-8.61</x>
     <y>41.15</y>
    </coordinates>
   </node>
  </nodes>
  <links>
   <link id="Rio">
    <!-- delay: 3.5; name: "Río" -->
    <source>Malaga</source>
    <target>Leon</target>
    <additionalModules>
     <addModule>
      <capacity>10</capacity>
      <cost>35</cost>
     </addModule>
     <addModule>
      <capacity>40</capacity>
      <cost>90</cost>
     </addModule>
    </additionalModules>
   </link>
   <link id="L2">
    <!-- km: 310.0 -->
    <source>Leon</source>
    <target>Vigo</target>
    <preInstalledModule>
     <capacity>5</capacity>
     <cost>0</cost>
    </preInstalledModule>
    <additionalModules>
     <addModule>
      <capacity>10</capacity>
      <cost>20</cost>
     </addModule>
    </additionalModules>
   </link>
   <link id="L3">
    <!-- km: 150.0; risks: ["old bridge"] -->
    <source>Vigo</source>
    <target>Porto</target>
    <additionalModules>
     <addModule>
      <capacity>10</capacity>
      <cost>12</cost>
     </addModule>
    </additionalModules>
   </link>
   <link id="L4">
    <!-- delay: 4.0 -->
    <source>Porto</source>
    <target>Malaga</target>
    <additionalModules>
     <addModule>
      <capacity>10</capacity>
      <cost>40</cost>
     </addModule>
    </additionalModules>
   </link>
   <link id="L5">
    <!-- delay: 2.0; risks: ["old bridge"] -->
    <source>Leon</source>
    <target>Porto</target>
    <additionalModules>
     <addModule>
      <capacity>10</capacity>
      <cost>25</cost>
     </addModule>
    </additionalModules>
   </link>
  </links>
 </networkStructure>
 <demands>
  <demand id="voice">
   <!-- max delay: 9.0 -->
   <source>Malaga</source>
   <target>Vigo</target>
   <demandValue>6</demandValue>
  </demand>
  <demand id="data">
   <source>Leon</source>
   <target>Porto</target>
   <demandValue>12.5</demandValue>
  </demand>
 </demands>
</network>
